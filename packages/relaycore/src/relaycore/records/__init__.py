"""Disturbance records."""
