"""An assessment as HTML: a self-contained page, and its parts for a notebook."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

from reliability_lib.growth.assessment import ANSWER_HEADINGS, Assessment
from reliability_lib.views import growth_plots
from reliability_lib.views.chart import Chart

__all__ = ["answers", "forecast_chart", "page", "ranking", "reading", "trend"]

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222 }
body { max-width: 56em; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.6em; overflow-wrap: anywhere } h2 { font-size: 1.2em; margin-top: 1.8em }
table { border-collapse: collapse; width: 100% } img { max-width: 100% }
th, td { padding: .3em .8em .3em 0; border-bottom: 1px solid #ddd }
"""
_METHOD = (
    "The answers average over six families of growth curves, and allow for failures that cluster "
    "and a rate that drifts. They assume that testing goes on as it has: a new phase, team or "
    "feature is not foreseen. Each best estimate is a median, except the chance, which is a mean."
)


def reading(found: Assessment) -> str:
    """Say how the file was read."""
    notes = "".join(f"<li>{escape(note)}</li>" for note in found.notes)
    return _inert(f"<p><b>{escape(found.overview())}</b></p><ul>{notes}</ul>")


def trend(found: Assessment) -> str:
    """Give the trend and any warnings."""
    box = '<p style="border-left: 4px solid #d55e00; padding: .3em .8em"><b>Warning.</b> {}</p>'
    warnings = "".join(box.format(escape(warning)) for warning in found.warnings())
    return f"<p>{escape(found.trend_sentence())}</p>{warnings}"


def answers(found: Assessment) -> str:
    """Tabulate the answers."""
    return _table([ANSWER_HEADINGS, *found.answers()])


def ranking(found: Assessment) -> str:
    """Tabulate the models."""
    return _table(found.ranking())


def forecast_chart(found: Assessment) -> Chart:
    """Draw the failures and their rate, past and future."""
    plots = (growth_plots.future_failures, growth_plots.future_intensity)
    return Chart(*(plot(found.log, found.forecast) for plot in plots), height=4)


def page(found: Assessment, name: str) -> str:
    """Write the whole report. It loads nothing from elsewhere and runs no script."""
    title = escape(f"Reliability of {name}")
    best = Chart(growth_plots.fitted(found.log, found.fits[:3]))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><style>{_STYLE}</style></head><body>
<h1>{title}</h1><p>{escape(found.overview())}</p>
<h2>Is reliability growing?</h2>{trend(found)}
<h2>What is left, and when can we stop?</h2>{answers(found)}
<p>{_image(forecast_chart(found), "Failures and their rate, observed and forecast")}</p>
<p>{_METHOD}</p>
<h2>Which models describe the past?</h2>
<p>{_image(best, "The failures so far and the three best models")}</p>{ranking(found)}
<h2>How the file was read</h2>{reading(found)}
</body></html>
"""


def _table(rows: Sequence[Iterable[str]]) -> str:
    def row(cells: Iterable[str], tag: str) -> str:
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align: left">{escape(c)}</{tag}>' for c in cells)
            + "</tr>"
        )

    return _inert(
        f"<table>{row(rows[0], 'th')}{''.join(row(cells, 'td') for cells in rows[1:])}</table>"
    )


def _inert(markup: str) -> str:
    """Keep Jupyter's MathJax from reading a user's dollar signs as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{markup}</div>'


def _image(chart: Chart, description: str) -> str:
    data = base64.b64encode(chart.image()).decode()
    return f'<img alt="{description}" src="data:image/png;base64,{data}">'
