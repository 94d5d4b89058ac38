"""User studies: definitions, answers and results."""
