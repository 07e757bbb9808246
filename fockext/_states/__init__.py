"""The exact states."""
