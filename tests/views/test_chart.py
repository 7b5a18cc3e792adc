import pandas as pd
import pytest

from reliability_lib.views import Chart, Panel


def test_the_csv_holds_what_is_plotted_and_text_stays_text(tmp_path):
    panel = (
        Panel("x", "y")
        .line([0, 1], [2, 3], r"=SUM($\broken$)", band=([1, 2], [4, 5]))
        .stated(1, 2.5)
    )
    Chart(panel).save(tmp_path / "chart")
    table = pd.read_csv(tmp_path / "chart.csv")
    assert table["series"].tolist() == [r"'=SUM($\broken$)"] * 2 + ["paper"]
    assert table[["x", "y", "upper"]].to_numpy().ravel() == pytest.approx(
        [0, 2, 4, 1, 3, 5, 1, 2.5, float("nan")], nan_ok=True
    )
