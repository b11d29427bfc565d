"""Formulas, steps and checks."""
