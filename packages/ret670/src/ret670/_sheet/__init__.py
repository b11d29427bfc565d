"""The setting sheet: why each value, tap compensation, and the audit of installed settings."""
