"""Quantities, and the text that engineers write them in."""
