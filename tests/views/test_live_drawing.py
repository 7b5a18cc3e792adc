import re
from datetime import datetime
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability_lib.views import Chart, Panel, _axes
from reliability_lib.views.explorers import _svg
from reliability_lib.views.explorers._plots import Plots


def drawn(panel):
    return ElementTree.fromstring(_svg.draw(Chart(panel)))


def read_off(figure, axis, places):
    """Read values off the picture as a person would: from the ticks' labels and places."""
    ticks = figure.findall(f".//text[@class='{axis}']")
    at = [float(tick.get(axis).rstrip("%")) for tick in ticks]
    return np.polyval(np.polyfit(at, [float(t.text.replace(",", "")) for t in ticks], 1), places)


@given(st.integers(0, 10**6), st.integers(-6, 9), st.integers(-6, 9))
def test_a_curve_reads_true_against_its_axes(seed, x_power, y_power):
    random = np.random.default_rng(seed)
    x, y = np.cumsum(random.random(9)) * 10.0**x_power, random.random(9) * 10.0**y_power
    figure = drawn(Panel("x", "y").line(x, y))
    places = np.array(re.findall(r"([\d.]+),([\d.]+)", figure.find(".//path").get("d")), float)
    assert places.min() >= 0 and places.max() <= 100
    assert read_off(figure, "x", places[:, 0]) == pytest.approx(x, abs=x.max() / 1000)
    assert read_off(figure, "y", places[:, 1]) == pytest.approx(y, abs=y.max() / 1000)


def test_missing_values_leave_a_gap():
    figure = drawn(Panel("x", "y").line(range(5), [1, 2, np.nan, 2, 1]))
    assert [run.count(",") for run in figure.find(".//path").get("d").split("M")] == [0, 2, 2]


@pytest.mark.parametrize("y", [[0, 0], [np.nan, np.nan], [1, np.inf]])
def test_flat_and_empty_curves_are_drawn(y):
    assert not re.search("nan|inf", _svg.draw(Chart(Panel("x", "y").line([0, 1], y))))


def test_dates_stand_at_their_days():
    figure = drawn(Panel("x", "y", x_start=datetime(2024, 12, 22)).points([10, 100], [1, 2]))
    ticks = {tick.text: tick.get("x") for tick in figure.findall(".//text[@class='x']")}
    assert "2025" in ticks
    first, last = re.findall(r"M([\d.]+),", figure.find(".//path").get("d"))
    assert (ticks["Jan"], ticks["Apr"]) == (f"{first}%", f"{last}%")


@pytest.mark.filterwarnings("error")
def test_any_span_of_days_gets_a_few_different_dates():
    for days in np.geomspace(1, 1e5, 200):
        ticks = _axes._dated(datetime(2025, 3, 3), 0, days, 5)
        assert 1 <= len(set(ticks.values())) == len(ticks) <= 5, days


def test_a_bound_is_shaded_from_its_value_to_the_top():
    figure = drawn(Panel("x", "y").line([0, 9], [0, 30]).stated(9, (20, None), "above {y}"))
    shaded = figure.find(".//line[@class='range']")
    assert read_off(figure, "y", float(shaded.get("y1")[:-1])) == pytest.approx(20, abs=0.01)
    assert shaded.get("y2") == "0.0%"
    assert figure.find(".//text[@class='mark']").text == "above 20"


def test_text_stays_text():
    odd = '<b a="1">&$x$'
    panel = Panel(odd, odd, odd).line([0, 1], [0, 1], odd).ours(1, 1, odd).regions([odd], [1])
    figure = drawn(panel)
    assert figure.find(".//b") is None and "".join(figure.itertext()).count(odd) == 6


def test_a_dense_curve_keeps_its_shape_with_fewer_points():
    x = np.linspace(0, 10, 1000)
    figure = drawn(Panel("x", "y").line(x, 2 + np.sin(x)))
    places = np.array(re.findall(r"([\d.]+),([\d.]+)", figure.find(".//path").get("d")), float)
    across, up = read_off(figure, "x", places[:, 0]), read_off(figure, "y", places[:, 1])
    assert len(places) < 300
    assert np.interp(x, across, up) == pytest.approx(2 + np.sin(x), abs=0.01)


def test_dates_are_round():
    def texts(days):
        return [
            t.replace("\n", " ") for t in _axes._dated(datetime(2025, 3, 4), 0, days, 4).values()
        ]

    assert texts(22) == ["10 Mar 2025", "17 Mar 2025", "24 Mar 2025"]  # Mondays
    assert texts(365) == ["Apr 2025", "Jul 2025", "Oct 2025", "Jan 2026"]
    assert texts(12_000) == ["2030", "2040", "2050"]


def test_only_a_new_panel_is_drawn_and_sent_again(monkeypatch):
    *kept, old, new = (Panel("x", "y").line([0, 1], [0, top]) for top in (1, 2, 3, 4))
    plots, drawn, sent, figure = Plots(), [], [], _svg.figure
    plots.show(Chart(*kept, old))
    monkeypatch.setattr(_svg, "figure", lambda *given: drawn.append(given[0]) or figure(*given))
    for part in plots.children:
        part.observe(lambda change: sent.append(change.new), "value")
    plots.show(Chart(*kept, new))
    assert drawn == [new] and sent == [figure(new, [])]
    assert plots.value == _svg.draw(Chart(*kept, new))
    plots.show(Chart(old))
    assert plots.value == _svg.draw(Chart(old))


def test_a_band_has_a_key_of_its_own():
    figure = drawn(Panel("x", "y").line([0, 1], [2, 3], "mean", ([1, 2], [3, 4]), "<spread>"))
    keys = ["".join(key.itertext()) for key in figure.findall(".//div[@class='keys']/span")]
    assert keys == ["mean", "<spread>"]
