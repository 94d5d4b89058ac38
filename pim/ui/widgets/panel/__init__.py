"""The side panel, and the pieces of it that other views show too."""
