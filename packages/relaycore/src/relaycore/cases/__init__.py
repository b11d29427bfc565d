"""A whole case: written out, changed by key, and described by a schema."""
