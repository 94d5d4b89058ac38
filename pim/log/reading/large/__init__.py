"""Logs too large for the ordinary reader, and the variant tables that stand in for them."""
