"""The package about itself: its version, its files and formulas, its extras, and why it may not import."""
