"""Steering a model by hand: edits, suggested edits, locks and accepted deviations."""
