"""Widgets, the viewer and caching. The only package that imports Streamlit."""
