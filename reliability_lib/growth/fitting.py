"""One fitter for every model: maximum likelihood, or least squares on the cumulative curve."""

import math
from collections.abc import Iterable

from reliability_lib import _checks
from reliability_lib._checks import typed
from reliability_lib._numerics import significant
from reliability_lib.growth._fit._fitter import fit_models
from reliability_lib.growth._fit._result import Fit
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.models import MODELS

__all__ = ["METHODS", "Fit", "fit", "fit_all"]

METHODS = ("mle", "lsq")


@typed
def fit(log: FailureLog, model: str, *, method: str = "mle") -> Fit:
    """Return one of `MODELS`, fitted by maximum likelihood ("mle") or least squares ("lsq")."""
    return fit_all(log, [model], method=method)[0]


@typed
def fit_all(
    log: FailureLog, models: Iterable[str] | None = None, *, method: str = "mle"
) -> list[Fit]:
    """Return fits of these models, by default all, best first: by AIC, or by error after "lsq".

    A model that cannot be fitted comes last, with a status that says so.
    """
    _checks.choice("method", method, METHODS)
    names = dict.fromkeys(_checks.choice("model", name, MODELS) for name in models or MODELS)
    fits = fit_models(log, [MODELS[name] for name in names], method)

    def rank(each: Fit) -> float:
        score = each.aic if method == "mle" else each.mse
        return math.inf if score is None else significant(score, 9)  # ties keep the table's order

    return sorted(fits, key=rank)
