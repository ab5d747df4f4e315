"""lotcut on a user's own model, in a modelling tool or in a file."""
