"""From the data as it is published to what the model needs, step by step."""
