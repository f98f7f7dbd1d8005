"""What `select` and `fit` return, and its pictures."""
