"""`Separator`, and the three engines behind it."""
