"""Explains a picture: the cases, times and evidence behind its parts, and the analysis of its deviations."""
