"""The `lab` command."""


def lab() -> None:
    """Not built yet."""
    raise NotImplementedError
