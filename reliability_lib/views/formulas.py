"""Show sympy's results as a person would write them."""

from typing import Any

import sympy as sp
from IPython.display import Math
from sympy.printing.latex import LatexPrinter

__all__ = ["show"]


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        """Write m - k, where sympy's alphabetical order gives -k + m."""
        terms = super()._as_ordered_terms(expr, order)
        return sorted(terms, key=lambda term: (term.could_extract_minus_sign(), not term.is_Number))


def show(*equations: sp.Eq) -> Math:
    """Set equations one below the other, aligned at their equals signs."""
    write = _Printer({"ln_notation": True}).doprint
    lines = r" \\[4pt] ".join(f"{write(line.lhs)} &= {write(line.rhs)}" for line in equations)
    return Math(rf"\begin{{aligned}} {lines} \end{{aligned}}")
