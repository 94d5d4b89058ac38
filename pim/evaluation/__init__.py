"""Better models: refinement, the sweep over settings, and rival miners."""
