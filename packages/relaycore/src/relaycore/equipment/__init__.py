"""Nameplates, sources and per-unit bases."""
