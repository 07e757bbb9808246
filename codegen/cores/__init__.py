"""The core factor's own parameters for each element."""
