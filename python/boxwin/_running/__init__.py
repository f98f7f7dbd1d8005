"""A call's arguments as arrays and options, and the core on arrays in memory."""
