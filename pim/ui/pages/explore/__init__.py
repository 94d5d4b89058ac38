"""The Explore page: two sliders and a picture."""
