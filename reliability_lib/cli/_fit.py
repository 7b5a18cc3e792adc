"""The `fit` command."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from reliability_lib import InputError
from reliability_lib.cli._output import print_json


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV, text or xlsx.")],
    horizon: Annotated[
        float | None,
        Option(help="How far ahead to count new failures. By default a quarter of the log."),
    ] = None,
    mission: Annotated[
        float | None, Option(help="Time to run without a failure. By default the mean gap so far.")
    ] = None,
    target_intensity: Annotated[
        float | None,
        Option(help="Failures per unit of time at which to stop. By default half of today's."),
    ] = None,
    start: Annotated[str | None, Option(help="Time or date when observation began.")] = None,
    end: Annotated[str | None, Option(help="Time or date when observation ended.")] = None,
    model: Annotated[
        list[str] | None,
        Option(
            metavar="NAME", help="Rank only this model; repeatable. The forecast is not affected."
        ),
    ] = None,
    method: Annotated[
        str, Option(metavar="mle|lsq", help="How the ranked models are fitted.")
    ] = "mle",
    report: Annotated[
        Path | None, Option(metavar="OUT.html", help="Also write a self-contained report.")
    ] = None,
    json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    shape: Annotated[
        str | None, Option(help="What the column holds: times, gaps, counts, cumulative or dates.")
    ] = None,
    column: Annotated[
        str | None, Option(help="That column's heading, or its place from 1.")
    ] = None,
    time_column: Annotated[
        str | None, Option(help="The column with the counts' intervals.")
    ] = None,
    intervals: Annotated[
        str | None, Option(metavar="ends|lengths", help="What the time column holds.")
    ] = None,
    date_order: Annotated[
        str | None, Option(metavar="dmy|mdy", help="For dates like 03/04/25.")
    ] = None,
    decimal: Annotated[
        str | None, Option(metavar="point|comma", help="For numbers like 1,234.")
    ] = None,
    encoding: Annotated[
        str | None, Option(help="Such as cp1251, if it is detected wrongly.")
    ] = None,
) -> None:
    """Say how many defects are left in your project, and when testing can stop."""
    from reliability_lib import growth
    from reliability_lib.cli._fit_text import describe

    if (
        report
        and report.exists()
        and (
            report.suffix.lower() not in (".html", ".htm")
            or (file.exists() and report.samefile(file))
        )
    ):
        raise InputError(f"--report would replace {report}, which is not a report")
    reading = growth.read_log(
        file,
        sheet=sheet,
        shape=shape,
        column=column,
        time_column=time_column,
        intervals=intervals,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        start=start,
        end=end,
    )
    found = growth.assess(
        reading,
        models=model,
        method=method,
        horizon=horizon,
        mission=mission,
        target_intensity=target_intensity,
    )
    if report:
        from reliability_lib.views.report import page

        content = page(found, file.name).encode("utf-8", "replace")
        report.parent.mkdir(parents=True, exist_ok=True)
        report.write_bytes(content)
        typer.echo(f"Wrote {report}", err=True)
    if json:
        print_json(found.as_dict())
        return

    typer.echo(describe(found, every_model=bool(model)))
