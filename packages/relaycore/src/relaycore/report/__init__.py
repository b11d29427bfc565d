"""One document, in each format."""
