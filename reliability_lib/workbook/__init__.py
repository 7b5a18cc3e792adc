"""The figure catalogue, the claims and the notebook runner."""

from reliability_lib.workbook.book import Book
from reliability_lib.workbook.claims import above, between, rounds_to

__all__ = ["Book", "above", "between", "rounds_to"]
