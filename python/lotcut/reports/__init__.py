"""A plan as text, tables, JSON and pictures, from plain labelled arrays."""
