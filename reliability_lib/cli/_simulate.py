"""The `simulate` command."""


def simulate() -> None:
    """Not built yet."""
    raise NotImplementedError
