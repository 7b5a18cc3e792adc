"""Find the least count that is enough."""

from bisect import bisect_left
from collections.abc import Callable


def least(enough: Callable[[int], bool], most: int) -> int | None:
    """Search from 1 to `most` by doubling and then bisecting; None if `most` is not enough."""
    low, high = 1, 1
    while not enough(high):
        if high >= most:
            return None
        low, high = high + 1, min(2 * high, most)
    return low + bisect_left(range(low, high), True, key=enough)
