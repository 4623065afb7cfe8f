"""The embedded UN extract, and readers for users' files."""
