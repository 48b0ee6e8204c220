"""What each table and column is."""
