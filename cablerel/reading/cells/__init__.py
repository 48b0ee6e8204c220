"""Cells to dates, numbers and ids."""
