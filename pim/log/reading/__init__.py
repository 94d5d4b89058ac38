"""From a file or a DataFrame to an event log. `reader` is the way in."""
