"""Model files, pictures, tables and reports."""
