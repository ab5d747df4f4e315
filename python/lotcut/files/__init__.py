"""Cells in and out of CSV, xlsx and DataFrames, written atomically. No lot-sizing here."""
