"""The `fit` command. Most of its flags come from the tables of reading and question options."""

import inspect
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from reliability_lib import InputError
from reliability_lib.cli._output import print_json
from reliability_lib.growth._options import QUESTION_OPTIONS, READING_OPTIONS, Option

_TYPES = {"list": list[str] | None, "number": float | None, "switch": bool}


def fit(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, text, JSON or a workbook.", readable=False)
    ],
    *,
    brief: Annotated[
        bool, typer.Option("--brief", help="Print the answer alone; the default in a terminal.")
    ] = False,
    details: Annotated[
        bool,
        typer.Option("--details", help="Print the answer, then the rest; the default in a pipe."),
    ] = False,
    model: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Rank only this model in the details, not the forecast; repeatable.",
        ),
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="mle|lsq", help="How the ranked models are fitted.")
    ] = "mle",
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="Also write a self-contained report.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    **options: Any,
) -> None:
    """Say how many bugs are to come, how many will be open, and when testing can stop."""
    from reliability_lib import growth
    from reliability_lib.cli import _fit_text

    def given(table: tuple[Option, ...]) -> dict[str, Any]:
        return {each.name: options[each.name] for each in table if options[each.name] is not None}

    if brief and details:
        raise InputError("give --brief or --details, not both")
    if report:
        _refuse_to_replace_other_files(report, file)
    brief = not json and (brief or (sys.stdout.isatty() and not details))
    # The ranking is slow and a brief lacks it. It is also what checks --model and --method.
    rank = bool(not brief or report or model or method != "mle")
    reading = growth.read_log(file, **given(READING_OPTIONS))
    found = growth.assess(
        reading, models=model, method=method, rank=rank, **given(QUESTION_OPTIONS)
    )
    if report:
        from reliability_lib.views.report import page

        content = page(found, file.name).encode("utf-8", "replace")
        report.parent.mkdir(parents=True, exist_ok=True)
        report.write_bytes(content)
        if not brief:  # its last line names the report
            typer.echo(f"Wrote {report}", err=True)
    if json:
        print_json(found.as_dict())
    elif brief:
        typer.echo(_fit_text.brief(found, report))
    else:
        typer.echo(_fit_text.details(found, every_model=bool(model)))


def _refuse_to_replace_other_files(report: Path, log: Path) -> None:
    if not report.exists():
        return
    if report.suffix.lower() not in (".html", ".htm") or (log.exists() and report.samefile(log)):
        raise InputError(f"--report would replace {report}, which is not a report")


def _flag(option: Option) -> inspect.Parameter:
    kind = "list" if option.names == "sheet" else option.kind  # several sheets are joined
    flag = typer.Option(
        option.flag,
        metavar=option.metavar or "|".join(filter(None, option.choices)) or None,
        help=f"{option.help} Repeatable." if kind == "list" else option.help,
    )
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if option.kind == "switch" else None,
        annotation=Annotated[_TYPES.get(kind, str | None), flag],
    )


_file, *_own, _ = inspect.signature(fit).parameters.values()
fit.__signature__ = inspect.Signature(  # type: ignore[attr-defined]  # typer reads the flags here
    [_file, *map(_flag, QUESTION_OPTIONS), *_own, *map(_flag, READING_OPTIONS)]
)
