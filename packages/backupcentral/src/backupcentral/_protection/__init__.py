"""Settings, measuring elements, schemes and the vote."""
