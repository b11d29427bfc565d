"""Input fields, case files and the limits on size."""
