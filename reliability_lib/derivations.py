"""The papers' differential and balance equations, and the closed forms sympy derives from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import sympy as sp

from reliability_lib import chains
from reliability_lib._checks import typed

__all__ = [
    "A1",
    "A2",
    "F0",
    "Derivation",
    "N",
    "balance",
    "error_count",
    "error_variance",
    "lam",
    "mu",
    "phi",
    "pi0",
    "ssd",
    "ssd_integrals",
    "t",
    "target",
    "time_to_target",
    "two_state",
]

t = sp.Symbol("t", positive=True)
lam, mu, phi = sp.symbols("lambda mu phi", positive=True)  # entry, fix and forgetting rates
N, target, pi0 = sp.symbols("N n pi_0", positive=True)  # initial count, target count, P(up at 0)
F0, A1, A2 = sp.symbols("F_0 A_1 A_2", positive=True)


@dataclass(frozen=True)
class Derivation:
    """Equations, and the solution found for each unknown. A notebook shows both."""

    equations: tuple[sp.Eq, ...]
    solutions: tuple[sp.Eq, ...]

    @property
    def form(self) -> sp.Expr:
        """The closed form of the first unknown."""
        return self.solutions[0].rhs

    def _repr_latex_(self) -> str:
        given, found = (
            r" \\[4pt] ".join(f"{sp.latex(line.lhs)} &= {sp.latex(line.rhs)}" for line in lines)
            for lines in (self.equations, self.solutions)
        )
        return rf"$$\begin{{aligned}} {given} \\[4pt] &\Downarrow \\ {found} \end{{aligned}}$$"

    def __repr__(self) -> str:
        return "\n".join(f"{line.lhs} = {line.rhs}" for line in self.equations + self.solutions)


@typed
@cache
def error_count(fix_rate: sp.Expr | float = mu) -> Derivation:
    """Return the solution of m' = λ - μ(t) m from m(0) = N, for a fix rate that may depend on t."""
    return _solve_linear("m", lam, sp.sympify(fix_rate), N)


@typed
@cache
def error_variance(fix_rate: sp.Expr | float = mu) -> Derivation:
    """Return the variance of a count that starts at exactly N, from D' = λ + μ(t) m - 2 μ(t) D."""
    variance, mean = sp.Function("D")(t), sp.Function("m")(t)
    equation = sp.Eq(variance.diff(t), lam + fix_rate * mean - 2 * fix_rate * variance)
    # Subtracting the mean's equation leaves (D - m)' = -2 μ(t) (D - m).
    excess = _solve_linear("x", sp.S.Zero, 2 * sp.sympify(fix_rate), -N).form
    return Derivation((equation,), (sp.Eq(variance, error_count(fix_rate).form + excess),))


@cache
def two_state() -> Derivation:
    """Return the chance π that a unit is up, when it fails at rate λ and recovers at rate μ."""
    return _solve_linear("pi", mu, lam + mu, pi0)


@cache
def time_to_target() -> Derivation:
    """Return the time t at which m(t) = n, at constant rates."""
    equation = sp.Eq(target, error_count().form)
    (growth,) = sp.solve(equation, sp.exp(mu * t))
    return Derivation((equation,), (sp.Eq(t, sp.log(sp.cancel(growth)) / mu),))


@typed
def balance(transitions: Sequence[chains.Transition], rates: Mapping[str, sp.Expr]) -> Derivation:
    """Return the stationary share of each state, from the chain's balance equations."""
    shares = sp.Matrix([sp.Symbol(f"p_{{{state}}}") for state in chains.states(transitions)])
    flows = sp.Matrix(chains.generator(transitions, rates)) * shares
    equations = (*(sp.Eq(0, flow) for flow in flows), sp.Eq(1, sum(shares)))
    (solved,) = sp.linsolve(equations, list(shares))
    pairs = zip(shares, solved, strict=True)
    return Derivation(equations, tuple(sp.Eq(share, sp.factor(form)) for share, form in pairs))


@cache
def ssd() -> Derivation:
    """Return the solution of Maevsky's system (8) from f1 = F0, f2 = 0."""
    f1, f2 = sp.Function("f_1")(t), sp.Function("f_2")(t)
    equations = (sp.Eq(f1.diff(t), -A1 * f1 - A2 * f2), sp.Eq(f2.diff(t), -A2 * f1 - A1 * f2))
    solved = sp.dsolve(equations, [f1, f2], ics={f1.subs(t, 0): F0, f2.subs(t, 0): 0})
    return Derivation(equations, tuple(solved))


@cache
def ssd_integrals() -> dict[str, sp.Expr]:
    """Return the flows' totals by time t, for A1 ≠ A2: Mishchenko's D1-D4, Maevsky's mu1, mu2."""
    f1, f2 = (solution.rhs for solution in ssd().solutions)
    outgoing, incoming = _integrate_from_zero(f1), _integrate_from_zero(-f2)
    return {
        "D1": A1 * outgoing,
        "D2": A2 * outgoing,
        "D3": A1 * incoming,
        "D4": A2 * incoming,
        "mu1": A1 * outgoing + A2 * incoming,
        "mu2": A2 * outgoing + A1 * incoming,
    }


def _solve_linear(name: str, inflow: sp.Expr, decay: sp.Expr, start: sp.Expr) -> Derivation:
    """Return the solution of x' = inflow - decay·x, by Khandjian's equation (1)."""
    unknown = sp.Function(name)(t)
    exponent = _integrate_from_zero(decay)
    added = _integrate_from_zero(sp.powsimp(sp.expand_mul(inflow * sp.exp(exponent))))
    # Term by term, so that no growing exponential is left to overflow.
    terms = sp.Add.make_args(sp.expand_mul(start + added))
    form = sp.Add(*(sp.powsimp(sp.factor_terms(term) * sp.exp(-exponent)) for term in terms))
    return Derivation((sp.Eq(unknown.diff(t), inflow - decay * unknown),), (sp.Eq(unknown, form),))


def _integrate_from_zero(integrand: sp.Expr) -> sp.Expr:
    primitive = sp.integrate(integrand, t, conds="none")
    return primitive - primitive.subs(t, 0)
