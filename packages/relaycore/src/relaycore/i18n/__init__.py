"""Sentences and numbers in each language."""
