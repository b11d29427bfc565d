"""Reports: one document, built from a sheet, in each format."""
