"""Reading and writing XML safely."""
