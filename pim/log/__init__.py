"""Event logs: reading files, mapping columns and filtering cases."""
