"""Fleets: a table with a transformer a row."""
