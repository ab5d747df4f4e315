"""What works on any matrix: the root loop, first plans, and the solvers that finish."""
