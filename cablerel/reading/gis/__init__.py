"""GIS files and geometry. pyogrio, shapely and pyproj load only when a register has some."""
