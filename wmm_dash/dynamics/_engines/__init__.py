"""The compiled kernels behind `Simulation`. Private: anything here may change."""
