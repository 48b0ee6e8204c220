"""What every part shares: errors, limits, units, parsing and safe output."""
