"""Pages, widgets and the viewer. The only package that imports Streamlit."""
