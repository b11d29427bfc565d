"""From snapshots or a record to decisions, and their report."""
