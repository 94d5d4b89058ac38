"""What lies behind a picture: the cases, times and evidence of its parts, and the analysis of deviations."""
