"""Alignments of a log with a model, and what follows from them."""
