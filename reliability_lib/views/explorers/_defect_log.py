"""Explorers of failure logs: fitting a model, and forecasting from an uploaded file."""

from functools import lru_cache
from typing import Any

import ipywidgets as widgets

from reliability_lib import growth
from reliability_lib._checks import InputError
from reliability_lib.growth import datasets, readers
from reliability_lib.views import Chart, growth_plots, report
from reliability_lib.views.explorers._frame import Explorer, menu, slider, text


def model_fit(example: str) -> Explorer:
    """Explore how SSD and one rival fit the start of one of Musa's logs, and predict the rest."""

    def view(name: str, rival: str, method: str, share: float) -> tuple[str, Chart]:
        log = datasets.musa(name)
        seen = log.until(share * log.end_time)
        fits = [growth.fit(seen, model, method=method) for model in ("ssd", rival)]
        ends = [f"{fit.mean(log.end_time):,.0f}" for fit in fits]
        sentence = (
            f"The log ends with {log.failures} failures. SSD expects {ends[0]} "
            f"(k = {fits[0].parameters['k']:.2f}); {growth.MODELS[rival].title} expects {ends[1]}."
        )
        panel = growth_plots.fitted(log, fits).moment(seen.end_time, "end of the fitted part")
        panel.y_range = (0, 1.5 * log.failures)
        return sentence, Chart(panel)

    controls = {
        "name": menu("Musa's log", datasets.MUSA),
        "rival": menu("Rival model", [(m.title, name) for name, m in growth.MODELS.items()][1:]),
        "method": menu("Fitted by", [("least squares", "lsq"), ("maximum likelihood", "mle")]),
        "share": slider("Share of the days fitted", 0.3, 1, 0.05),
    }
    values = {"name": example, "rival": "s-shaped", "method": "lsq", "share": 1}
    return Explorer("model fit", view, controls, {"": values}, "Reset", compare=False)


def defect_log(example: growth.Reading) -> Explorer:
    """Forecast from an uploaded file, or until there is one, from the example."""

    @lru_cache(maxsize=1)
    def read(content: bytes, **options: str) -> growth.Reading:
        return growth.read_log(content, **options)

    def view(
        upload: Any, horizon: str, mission: str, target: str, **options: str
    ) -> tuple[str, Chart]:
        if not upload and set(options.values()) - {"", "auto"}:
            raise InputError("the options for reading apply to an uploaded file; upload one first")
        reading = read(bytes(upload[0]["content"]), **options) if upload else example
        found = growth.assess(
            reading,
            models=["goel-okumoto"],  # the ranking is not shown, so it need not cost time
            horizon=_number("the horizon", horizon),
            mission=_number("the failure-free time", mission),
            target_intensity=_number("the target", target),
        )
        answers = [f"{q}: {best}" + f" ({span})" * bool(span) for q, best, span in found.answers()]
        name = upload[0]["name"] if upload else "The log above"
        lines = [
            f"{name}: {found.overview()} {answers.pop(1)}.",
            *answers,
            found.trend_sentence(),
            *(f"Warning: {warning}" for warning in found.warnings()),
            " ".join(found.notes),
        ]
        return "\n".join(lines), report.forecast_chart(found)

    controls = {
        "upload": widgets.FileUpload(description="Upload a log", layout={"width": "auto"}),
        "end": text("End of observation", "a time or a date"),
        "horizon": text("Horizon (the log's time unit)", "a quarter of the log"),
        "mission": text("Failure-free time wanted", "the mean gap"),
        "target": text("Target (failures per time unit)", "half of today's rate"),
        "shape": menu(
            "The file holds (--shape)",
            [("as its headings say", ""), *((s, s) for s in readers.SHAPES)],
        ),
        "sheet": text("Sheet (--sheet)"),
        "column": text("Column (--column)"),
        "intervals": menu("Time column holds (--intervals)", ["auto", "ends", "lengths"]),
        "date_order": menu("Dates (--date-order)", ["auto", "dmy", "mdy"]),
        "decimal": menu("Decimal mark (--decimal)", ["auto", "point", "comma"]),
    }
    values = {name: control.value for name, control in controls.items()}
    return Explorer("defect log", view, controls, {"": values}, "Reset", compare=False)


def _number(name: str, typed: str) -> float | None:
    try:
        return float(typed) if typed.strip() else None
    except ValueError:
        raise InputError(f"{name} must be a number, such as 0.5") from None
