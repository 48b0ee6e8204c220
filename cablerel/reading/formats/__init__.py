"""Files to grids of cells, whatever their format."""
