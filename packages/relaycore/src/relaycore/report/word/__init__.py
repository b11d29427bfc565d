"""The report as a Word file, with equations that Word can edit."""
