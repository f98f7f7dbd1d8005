"""The public functions, and the way from each to memory or to Dask."""
