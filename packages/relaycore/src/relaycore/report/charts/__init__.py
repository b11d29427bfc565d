"""Charts drawn with matplotlib, without reading or changing its global settings."""
