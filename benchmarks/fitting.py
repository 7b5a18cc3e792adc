"""Our fitter beside pysrat on Musa's 32 sets, and its cost on long logs."""

from functools import partial

import numpy as np
import pandas as pd
import pysrat_peer
from timing import once, seconds

from reliability_lib import growth
from reliability_lib.growth import datasets


def compare(log):
    theirs = {}
    their_seconds = once(lambda: theirs.update(pysrat_peer.fit_all(log)))
    ours = partial(growth.fit_all, log, pysrat_peer.FAMILIES)
    return {
        "pysrat": their_seconds,
        "ours": seconds(ours, repeats=3),
        "whole answer": seconds(partial(growth.assess, log), repeats=3),
        "likelihood gain": min(fit.log_likelihood - theirs[fit.name].llf_ for fit in ours()),
    }


def main():
    logs = [datasets.musa(name, kind) for name in datasets.MUSA for kind in ("counts", "times")]
    table = pd.DataFrame(map(compare, logs))
    mean, ratios = table.mean(), table["pysrat"] / table["ours"]
    print(f"Eleven families: pysrat {mean['pysrat']:.2f} s a set, ours {mean['ours']:.3f} s")
    print(
        f"pysrat / ours: {mean['pysrat'] / mean['ours']:.0f} in all;",
        f"by set, median {ratios.median():.0f}, least {ratios.min():.1f}",
    )
    print(f"Least gain in log likelihood over pysrat: {table['likelihood gain'].min():.1e}")
    print(f"Whole answer / pysrat's fits: {mean['whole answer'] / mean['pysrat']:.2f}")
    if (table["likelihood gain"] < -0.001).any():
        raise SystemExit("pysrat found a better fit")

    generator = np.random.default_rng(0)
    short, long = (
        seconds(partial(growth.fit_all, growth.FailureLog.from_times(times)), repeats=3)
        for times in (np.sort(generator.weibull(1.3, 2 * n))[:n] for n in (10_000, 100_000))
    )
    print(f"All models on 100,000 failure times / on 10,000: {long / short:.1f} ({long:.1f} s)")


if __name__ == "__main__":
    main()
