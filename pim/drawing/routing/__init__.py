"""The edge router: lines that find their way around the nodes and each other."""
