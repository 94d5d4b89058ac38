"""Two groups of cases on one model, and the differences between them that are beyond chance."""
