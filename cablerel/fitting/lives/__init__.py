"""Laws fitted to the ages at which items failed."""
