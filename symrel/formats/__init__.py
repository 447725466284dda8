"""Files and text in, files out: one module a format."""
