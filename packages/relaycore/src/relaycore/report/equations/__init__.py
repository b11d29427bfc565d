"""Formulas set out for reading."""
