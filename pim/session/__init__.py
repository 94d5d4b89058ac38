"""One visitor's state, and the results that visitors share. Nothing here imports Streamlit."""
