"""Read a solved OpenFOAM case with pyvista, and measure in its fields."""
