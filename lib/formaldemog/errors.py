"""The error for bad input. It stands apart so that the checker can run without NumPy."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause in one line."""
