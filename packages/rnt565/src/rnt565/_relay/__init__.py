"""The relay's arms and windings, and what they see."""
