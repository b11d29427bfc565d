"""The frame that every command shares."""
