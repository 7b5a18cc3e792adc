"""The `figures` command."""


def figures() -> None:
    """Not built yet."""
    raise NotImplementedError
