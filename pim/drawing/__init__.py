"""Layout, routing and SVG."""
