"""A transformer and its parts, as their plates give them."""
