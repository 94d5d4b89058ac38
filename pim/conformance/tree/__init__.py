"""The aligners for process trees in which each activity occurs once."""
