"""When to stop testing, on futures that are written by hand."""

import numpy as np
import pytest

from reliability_lib.growth._forecast import _decisions


def test_a_target_is_met_at_the_last_crossing_and_not_the_first():
    class Relapse:
        end_time = 1

        def log_intensity(self, ahead):
            return np.log(np.where((ahead < 0.5) | ((ahead > 1) & (ahead < 3)), 2, 0.5))[None]

    assert _decisions.times_to_target(Relapse(), 1) == pytest.approx([3], rel=0.1)
