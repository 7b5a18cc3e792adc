"""Reliability growth: failure logs, models fitted to them, and forecasts."""

from reliability_lib.growth.assessment import Assessment, assess
from reliability_lib.growth.fitting import Fit, fit, fit_all
from reliability_lib.growth.forecasting import PRIORS, Estimate, Forecast, forecast
from reliability_lib.growth.hindsight import Hindcast
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.models import MODELS
from reliability_lib.growth.readers import Reading, read_log
from reliability_lib.growth.stopping import Decision
from reliability_lib.growth.trend import Phase, Trend, laplace, phase

__all__ = [
    "MODELS",
    "PRIORS",
    "Assessment",
    "Decision",
    "Estimate",
    "FailureLog",
    "Fit",
    "Forecast",
    "Hindcast",
    "Phase",
    "Reading",
    "Trend",
    "assess",
    "fit",
    "fit_all",
    "forecast",
    "laplace",
    "phase",
    "read_log",
]
