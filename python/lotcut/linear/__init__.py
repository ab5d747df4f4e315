"""A model as a matrix, an item's place in it, and the matrix in HiGHS and CBC."""
