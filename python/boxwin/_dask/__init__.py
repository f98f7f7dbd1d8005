"""Dask arrays and frames. The core says what each block needs, and this lends it."""
