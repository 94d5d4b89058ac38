"""From the bytes of a file to a table. The content decides on the format, not the name."""
