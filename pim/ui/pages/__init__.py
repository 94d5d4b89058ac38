"""A package for each page. None imports another."""
