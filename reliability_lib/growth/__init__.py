"""Reliability growth: failure logs, models fitted to them, and forecasts."""

from reliability_lib.growth.assessment import Assessment, assess
from reliability_lib.growth.fitting import Fit, fit, fit_all
from reliability_lib.growth.forecasting import Estimate, Forecast, forecast
from reliability_lib.growth.log import FailureLog
from reliability_lib.growth.models import MODELS
from reliability_lib.growth.readers import Reading, read_log
from reliability_lib.growth.trend import Trend, laplace

__all__ = [
    "MODELS",
    "Assessment",
    "Estimate",
    "FailureLog",
    "Fit",
    "Forecast",
    "Reading",
    "Trend",
    "assess",
    "fit",
    "fit_all",
    "forecast",
    "laplace",
    "read_log",
]
