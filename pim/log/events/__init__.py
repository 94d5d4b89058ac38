"""From a table to an event log: the roles of its columns, its times and its lifecycles."""
