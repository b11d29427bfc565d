"""The sources around the transformer, and its fault currents."""
