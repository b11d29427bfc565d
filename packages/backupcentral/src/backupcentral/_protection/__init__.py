"""The measuring elements, the schemes and the vote."""
