"""pysrat as a peer: its eleven families under our names."""

import warnings

import numpy as np
from pysrat import nhpp
from pysrat.data.nhpp import NHPPData

FAMILIES = {
    "goel-okumoto": nhpp.ExponentialNHPP,
    "gamma": nhpp.GammaNHPP,
    "pareto": nhpp.Pareto2NHPP,
    "truncated-normal": nhpp.TruncatedNormalNHPP,
    "log-normal": nhpp.LogNormalNHPP,
    "truncated-logistic": nhpp.TruncatedLogisticNHPP,
    "log-logistic": nhpp.LogLogisticNHPP,
    "truncated-extreme-max": nhpp.TruncatedExtremeValueMaxNHPP,
    "log-extreme-max": nhpp.LogExtremeValueMaxNHPP,
    "truncated-extreme-min": nhpp.TruncatedExtremeValueMinNHPP,
    "weibull": nhpp.LogExtremeValueMinNHPP,
}


def fit_all(log):
    """Fit each family with pysrat's default settings."""
    if log.kind == "counts":
        data = NHPPData.from_intervals(intervals=np.diff(log.times, prepend=0), counts=log.counts)
    else:
        lengths = np.diff(log.times, prepend=0, append=log.end_time)
        failed = np.append(log.counts, 0)
        data = NHPPData.from_intervals(intervals=lengths, counts=0 * failed, on_boundary=failed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {name: family().fit(data) for name, family in FAMILIES.items()}
