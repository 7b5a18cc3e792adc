import pandas as pd
import pytest
import widgets

from reliability_lib.views import Chart, Panel, explorers
from reliability_lib.workbook import scenarios


def test_every_explorer_redraws_resets_and_saves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    moves = widgets.moves()
    for name, (explorer, control, (value, _)) in moves.items():
        headline, picture = explorer.headline.value, explorer.picture.value
        explorer.controls[control].value = value
        assert explorer.headline.value != headline, name
        assert explorer.picture.value != picture, name
        explorer.save_button.click()
        explorer.reset_button.click()
        assert (explorer.headline.value, explorer.picture.value) == (headline, picture), name
    # The two simulators share a name, and neither overwrites the other's files.
    assert (
        len(list(tmp_path.glob("saved/*.png")))
        == len(list(tmp_path.glob("saved/*.csv")))
        == len(moves)
    )


def test_presets_fit_the_controls_and_bad_values_show_a_message():
    presets = {f"Drawing {number}": case for number, case in scenarios.drawings().items()}
    explorer = explorers.simulator(presets)
    for name, case in presets.items():
        explorer.preset.value = name
        shown = {
            key: control.value for key, control in explorer.controls.items() if key in vars(case)
        }
        assert shown.items() <= vars(case).items()
    explorer.controls["injection_probability"].value = 0.9
    assert "multiply without bound" in explorer.headline.value
    assert explorer.save_button.disabled
    explorer.reset_button.click()
    assert "errors are left" in explorer.headline.value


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
