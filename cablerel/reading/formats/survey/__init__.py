"""A look through a workbook for what python-calamine does not tell.

It gives an error cell, and a formula with no stored value, as an empty cell: a fault would pass
for a survivor. And it fills the whole rectangle up to a sheet's last cell, however far off.
"""
