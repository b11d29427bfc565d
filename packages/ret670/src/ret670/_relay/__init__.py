"""The relay's settings, and the models of its functions."""
