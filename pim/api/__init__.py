"""The Python API: thin wrappers over what the app uses. `pim/__init__.py` lists the public names."""
