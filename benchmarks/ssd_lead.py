"""Maevsky's comparison on more logs than chapter 9 fits. It rewrites growth/data/model_errors.csv.

    python benchmarks/ssd_lead.py FOLDER

His sources are Lyu's Handbook and Android's tracker. `real_logs.py` describes the folder: its logs
from the Handbook are those whose credit names it, and its release logs stand in for Android's.
The table holds each model's mean squared error on each curve, and no rows of the logs.
"""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from real_logs import manifest

from reliability_lib.growth import FailureLog, comparison, datasets

TABLE = Path(datasets.__file__).parent / "data" / "model_errors.csv"
FEWEST_ROWS, FEWEST_FAILURES = 5, 10  # in a sixth: as for the shortest log that a backtest fits


def whole(log):
    return [log]


def sixths(log):
    """Return the sixths that are long enough to fit. His 123 pieces of 20 logs are as fine."""
    edges = np.linspace(0, len(log.counts), 7).astype(int)
    parts = [log.counts[start:end] for start, end in pairwise(edges)]
    return [
        FailureLog.from_counts(part)
        for part in parts
        if len(part) >= FEWEST_ROWS and part.sum() >= FEWEST_FAILURES
    ]


def curves(folder):
    """Yield each log's description and the log, with the ways to cut it."""
    for name in datasets.MUSA:
        about = {"collection": "Musa's", "log": name, "credit": "John Musa", "source": "pysrat"}
        yield about, datasets.musa(name), {"in six": sixths}
    for entry in manifest(folder).itertuples():
        if entry.group == "release":
            collection, shortest = "Open-source releases", 10
        elif "Lyu's Handbook" in entry.collector_credit:
            collection, shortest = "Lyu's Handbook", 5  # most have only 25 rows
        else:
            collection, shortest = "Other test phases", 5
        about = {
            "collection": collection,
            "log": entry.file.removesuffix(".csv"),
            "credit": entry.collector_credit,
            "source": entry.source_repo,
        }
        table = pd.read_csv(Path(folder) / entry.file)
        cuts = {
            "whole": whole,
            "where the rate changes": lambda log, n=shortest: comparison.pieces(log, shortest=n),
        }
        yield about, FailureLog.from_counts(table["FC"], interval_ends=table["T"]), cuts


def measure(about, log, cuts):
    """Return a row for each piece of the log under each cut, and each method of fitting."""
    rows = []
    for cut, split in cuts.items():
        for method in ("lsq", "mle"):
            errors = comparison.scores(split(log), method=method, measure="mse")
            for piece, row in errors.iterrows():
                rows.append({**about, "cut": cut, "piece": piece + 1, "method": method, **row})
    return rows


def main(folder):
    table = pd.DataFrame(row for case in curves(folder) for row in measure(*case))
    credits = ["credit", "source"]
    table = table[[*table.columns.drop(credits), *credits]]
    table.to_csv(TABLE, index=False, float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
