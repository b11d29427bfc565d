"""Choosing and checking the turns."""
