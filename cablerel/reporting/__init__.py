"""Results put into words, tables and JSON. Nothing is estimated here."""
