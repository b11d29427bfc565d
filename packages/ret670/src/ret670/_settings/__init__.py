"""Choosing, proving and testing the settings."""
