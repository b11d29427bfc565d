"""Ratios and impedances at every tap."""
