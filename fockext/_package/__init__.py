"""The package about itself: its version, its files, its extras, and why it may not import."""
