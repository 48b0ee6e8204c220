"""Where a table lies in a grid of cells."""
