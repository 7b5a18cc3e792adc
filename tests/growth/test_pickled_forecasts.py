"""A forecast, a group and a fit give the same answers after being pickled or copied."""

import copy
import pickle

import numpy as np
import pytest

from reliability_lib import growth
from reliability_lib.growth import comparison, datasets

LOG = datasets.ntds()
TIMES = [10, 100, 2000]


def copies(result):
    return pickle.loads(pickle.dumps(result)), copy.deepcopy(result)


@pytest.mark.parametrize("prior", growth.PRIORS)
def test_a_copied_forecast_gives_the_same_answers(prior):
    found = growth.forecast(LOG, prior=prior, target_intensity=0.01)
    for twin in copies(found):
        assert repr(twin) == repr(found)
        assert np.array_equal(twin.failures_within(TIMES), found.failures_within(TIMES))
        assert np.array_equal(twin.intensity_after(TIMES), found.intensity_after(TIMES))


def test_a_copied_fit_of_any_model_has_the_same_curve():
    for fit in [*growth.fit_all(LOG), comparison.fit_detected(LOG)]:
        for twin in copies(fit):
            assert repr(twin) == repr(fit)
            assert np.array_equal(twin.mean(TIMES), fit.mean(TIMES))
            assert np.array_equal(twin.intensity(TIMES), fit.intensity(TIMES))


def test_a_copied_group_gives_the_same_answers():
    rows = "".join(
        f"B-{day},2025-01-{day:02},{'UI' if day % 2 else 'Core'}\n" for day in range(1, 29)
    )
    reading = growth.read_log(f"Key,Created,Component\n{rows}".encode())
    group = growth.assess(reading, by="Component", rank=False).groups[0]
    for twin in copies(group):
        assert (twin.name, twin.phase, twin.remaining) == (group.name, group.phase, group.remaining)
        assert twin.new_failures(30) == group.new_failures(30)
