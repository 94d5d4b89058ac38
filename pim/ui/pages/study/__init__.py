"""The Study page, on which a facilitator makes, serves and evaluates a study."""
