"""Each zone's settings, and their sensitivities."""
