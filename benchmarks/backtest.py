"""Forecast the ends of real logs from their starts, beside pysrat's best-AIC model."""

import time
from collections import Counter
from importlib.resources import files

import numpy as np
import pandas as pd
import pysrat_peer
from scipy.stats import poisson

from reliability_lib import growth
from reliability_lib.growth import datasets, forecasting

SHARES = (0.5, 0.7)
DRIFTS = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)


def other_logs():
    """Logs that play no part in choosing the drift: NTDS, and the others that pysrat ships."""
    logs = {"ntds": datasets.ntds()}
    for folder in ("dmetrics", "smetrics"):
        for path in sorted((files("pysrat") / "datasets" / folder).iterdir(), key=str):
            table = pd.read_csv(path)
            if "fault" in table:
                logs[path.name] = growth.read_log(table, shape="counts", column="fault").log
    return logs


def ours(drift):
    def predict(seen, horizon):
        found = growth.forecast(seen, horizon=horizon, drift=drift).new_failures
        return found.expected, found.lower, found.upper

    return predict


def baseline(seen, horizon):
    best = min(
        pysrat_peer.fit_all(seen).values(), key=lambda model: np.nan_to_num(model.aic_, nan=np.inf)
    )
    mean = np.diff(best.mvf(np.array([seen.end_time, seen.end_time + horizon])))[0]
    return mean, *poisson.ppf([0.05, 0.95], max(mean, 1e-12))


def backtest(logs, predict):
    """Score each case; the error and the 90% interval score are shares of the log's failures."""
    rows = []
    for name, log in logs.items():
        for share in SHARES:
            seen = log.until(share * log.end_time)
            if seen.failures < 3:  # too few to forecast from
                continue
            actual = log.failures - seen.failures
            started = time.perf_counter()
            expected, lower, upper = predict(seen, log.end_time - seen.end_time)
            missed_by = max(lower - actual, actual - upper, 0)
            rows.append(
                {
                    "log": name,
                    "error": abs(expected - actual) / log.failures,
                    "coverage": missed_by == 0,
                    "interval score": (upper - lower + 20 * missed_by) / log.failures,
                    "seconds": time.perf_counter() - started,
                }
            )
    return pd.DataFrame(rows).set_index("log").astype(float)


def miscalibration(scores):
    return abs(scores["coverage"].mean() - 0.9)


def interval_score(scores):
    return scores["interval score"].mean()


def leave_one_log_out(by_drift, loss):
    """Score each log with the drift that has the least loss on the other logs."""
    chosen = {
        name: min(by_drift, key=lambda drift: loss(by_drift[drift].drop(name)))
        for name in datasets.MUSA
    }
    overall = min(by_drift, key=lambda drift: loss(by_drift[drift]))
    print(f"By {loss.__name__}: {overall} on all logs; without one, {Counter(chosen.values())}")
    return pd.concat(by_drift[drift].loc[[name]] for name, drift in chosen.items())


def report(title, results):
    print(f"\n{title}, {len(next(iter(results.values())))} cases")
    print(pd.DataFrame({name: table.mean() for name, table in results.items()}).T.round(3))


def main():
    counts = {name: datasets.musa(name) for name in datasets.MUSA}
    by_drift = {drift: backtest(counts, ours(drift)) for drift in DRIFTS}
    results = {f"drift {drift}": table for drift, table in by_drift.items()}
    for loss in (miscalibration, interval_score):
        results[f"leave one out, by {loss.__name__}"] = leave_one_log_out(by_drift, loss)
    report("Musa's daily counts", results | {"pysrat": backtest(counts, baseline)})
    times = {name: datasets.musa(name, "times") for name in datasets.MUSA}
    for title, logs in [("Musa's failure times", times), ("Other projects", other_logs())]:
        shipped = backtest(logs, ours(forecasting.DRIFT))
        report(title, {"as shipped": shipped, "pysrat": backtest(logs, baseline)})


if __name__ == "__main__":
    main()
