"""The Study page, and the app that participants see."""
