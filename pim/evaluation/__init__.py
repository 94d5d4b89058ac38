"""Judging models side by side: the sweep over settings, and rival miners."""
