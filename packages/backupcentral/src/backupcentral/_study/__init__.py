"""Simulated events, and the scores."""
