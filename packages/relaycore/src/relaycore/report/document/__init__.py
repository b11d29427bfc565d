"""A sheet as a sequence of blocks in one language. Every format shows the same blocks."""
