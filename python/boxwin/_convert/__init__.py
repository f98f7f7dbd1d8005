"""Numbers, times and labels of any library, as the core takes them."""
