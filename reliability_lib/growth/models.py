"""The table of growth models."""

# To add a model, add an entry to the end of `_TABLE`, and its published formula to `FORMULAS` in
# tests/growth/test_fitting.py. An entry has:
# - a `Curve`: the mean's shape, on a clock where the log ends at 1. Take one from `_curves`, or
#   write one here from two named functions, as `_curves.POWER` is. The fit solves for its scale.
# - a function from that scale, the log's end time and the curve's coordinates to the published
#   parameters. Call the total "a", so that it is left empty when the log does not bound it.

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliability_lib.growth._fit import _curves, _likelihoods
from reliability_lib.growth._fit._curves import Curve
from reliability_lib.growth._fit._likelihoods import Recipe

__all__ = ["MAEVSKY_MODELS", "MODELS", "Model"]


@dataclass(frozen=True)
class Model:
    """A growth model: its name, its mean curve m(t) in words, and how it is fitted."""

    name: str
    title: str
    formula: str
    _curve: Curve
    _parameters: Callable[..., dict[str, Any]]
    _likelihood: _likelihoods.Likelihood | None = None

    @property
    def recipe(self) -> Recipe:
        """How the model is fitted, for the library's own use: it may change."""
        return Recipe(self._curve, self._parameters, self._likelihood)


def _exponential(
    name: str,
    title: str,
    formula: str,
    parameters: Callable[..., dict[str, Any]],
    likelihood: _likelihoods.Likelihood | None = None,
) -> Model:
    def convert(scale: float, end: float, rate: float) -> dict[str, Any]:
        return parameters(scale, np.exp(rate) / end)

    return Model(name, title, formula, _curves.EXPONENTIAL, convert, likelihood)


def _family(name: str, title: str, law: _curves.Law) -> Model:
    logarithmic = name.startswith("log")

    def convert(scale: float, end: float, place: float, log_slope: float) -> dict[str, Any]:
        spread = np.exp(-log_slope)
        anchor = law.anchor(place, 1 / spread)
        if logarithmic:
            return {"a": scale, "location": np.log(end) - anchor * spread, "scale": spread}
        total = scale * np.exp(law.log_sf(anchor))
        return {"a": total, "location": -anchor * spread * end, "scale": spread * end}

    formula = (
        "a F((ln t − location) / scale)"
        if logarithmic
        else "a F((t − location) / scale), cut off at 0"
    )
    return Model(
        name, title, formula, _curves.location_scale(law, logarithmic=logarithmic), convert
    )


def _ssd(scale: float, end: float, *point: float) -> dict[str, Any]:
    slow, ratio = _curves.ssd_modes(*point)
    k = (1 - ratio) / (1 + ratio)
    removal = slow / (1 - k)
    return {"F0": 2 * scale / (removal * (1 + k)), "A1": removal / end, "k": k}


def _ssd_detected(scale: float, end: float, *point: float) -> dict[str, Any]:
    slow, fast = _curves.detected_modes(*point)
    removal = (slow + fast) / 2
    return {"F0": 2 * scale / removal, "A1": removal / end, "k": 1 - slow / removal}


def _weibull(scale: float, end: float, place: float, log_shape: float) -> dict[str, Any]:
    shape = np.exp(log_shape)
    return {"a": scale, "b": np.exp(place - log_shape - shape * np.log(end)), "c": shape}


def _geometric(scale: float, end: float, rate: float) -> dict[str, Any]:
    return {"D": scale * np.exp(rate - 1 / scale) / end, "k": np.exp(-1 / scale)}


def _pareto(scale: float, end: float, *point: float) -> dict[str, Any]:
    shape, stretch = _curves.pareto_parameters(*point)
    return {"a": scale, "shape": shape, "scale": stretch * end}


_TABLE = (
    Model(
        "ssd", "SSD", "Maevsky's μ1, equation (12), with A2 = k A1 and k ≤ 1.5", _curves.SSD, _ssd
    ),
    _exponential(
        "jelinski-moranda",
        "Jelinski-Moranda",
        "N (1 − exp(−phi t)), with exactly N defects",
        lambda total, rate: {"N": total, "phi": rate},
        _likelihoods.FINITE_POPULATION,
    ),
    _exponential(
        "goel-okumoto",
        "Goel-Okumoto",
        "a (1 − exp(−b t))",
        lambda total, rate: {"a": total, "b": rate},
    ),
    _exponential(
        "schneidewind",
        "Schneidewind",
        "(alpha / beta) (1 − exp(−beta t)), on all intervals",
        lambda total, rate: {"alpha": total * rate, "beta": rate},
    ),
    _exponential(
        "musa-basic",
        "Musa basic",
        "nu0 (1 − exp(−lambda0 t / nu0))",
        lambda total, rate: {"nu0": total, "lambda0": total * rate},
    ),
    Model(
        "weibull",
        "Weibull",
        "a (1 − exp(−b t^c))",
        _curves.location_scale(_curves.MINIMUM, logarithmic=True),
        _weibull,
    ),
    Model(
        "s-shaped",
        "S-shaped",
        "a (1 − (1 + b t) exp(−b t))",
        _curves.S_SHAPED,
        lambda scale, end, rate: {"a": scale, "b": 2 * np.exp(rate) / end},
    ),
    Model(
        "duane",
        "Duane",
        "alpha t^beta",
        _curves.POWER,
        lambda scale, end, power: {"alpha": scale / end ** np.exp(power), "beta": np.exp(power)},
    ),
    Model(
        "moranda-geometric",
        "Moranda geometric",
        "the rate is D k^n after n failures",
        _curves.LOGARITHMIC,
        _geometric,
        _likelihoods.GEOMETRIC_RATES,
    ),
    Model(
        "musa-okumoto",
        "Musa-Okumoto",
        "ln(1 + lambda0 theta t) / theta",
        _curves.LOGARITHMIC,
        lambda scale, end, rate: {"lambda0": scale * np.exp(rate) / end, "theta": 1 / scale},
    ),
    Model(
        "gamma",
        "Gamma",
        "a F(t), for a gamma distribution F",
        _curves.GAMMA,
        lambda scale, end, rate, shape: {
            "a": scale,
            "shape": np.exp(shape),
            "rate": np.exp(rate + shape) / end,
        },
    ),
    Model("pareto", "Pareto", "a (1 − (1 + t / scale)^−shape)", _curves.PARETO, _pareto),
    _family("truncated-normal", "Truncated normal", _curves.NORMAL),
    _family("log-normal", "Log-normal", _curves.NORMAL),
    _family("truncated-logistic", "Truncated logistic", _curves.LOGISTIC),
    _family("log-logistic", "Log-logistic", _curves.LOGISTIC),
    _family("truncated-extreme-max", "Truncated extreme (max)", _curves.MAXIMUM),
    _family("log-extreme-max", "Log extreme (max)", _curves.MAXIMUM),
    _family("truncated-extreme-min", "Truncated extreme (min)", _curves.MINIMUM),
)

MODELS = {model.name: model for model in _TABLE}
MAEVSKY_MODELS = tuple(MODELS)[:10]  # SSD and the nine rivals of his figure 7

# A control for `comparison.fit_detected`, and so not in the table that `fit` ranks.
SSD_DETECTED = Model(
    "ssd-detected", "SSD, counted as D1", "Mishchenko's D1", _curves.SSD_DETECTED, _ssd_detected
)
