"""The controls with which a visitor steers the model by hand."""
