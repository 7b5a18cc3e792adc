"""Move a finished run into its folder, with the index, the claims and the gallery."""

import json
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from reliability_lib._checks import InputError
from reliability_lib.workbook import _pages, _paths, catalogue, parameters

_OVERRIDES = "parameters.json"  # marks a folder of figures that are not the papers'


def check_folder(folder: Path, *, overridden: bool) -> None:
    """Refuse a folder where this run would replace something other than an earlier run like it."""
    if any(path.exists() and not path.is_dir() for path in (folder, *folder.parents)):
        raise InputError(f"{folder} is not a folder; choose another with --out")
    reserved = (_paths.FIGURES, _paths.NOTEBOOKS, Path("figures").resolve())
    papers_own = (folder / "claims.json").exists() or any(
        folder.resolve().is_relative_to(path) for path in reserved
    )
    if overridden and papers_own:
        raise InputError(f"{folder} is for the papers' own figures; with -p, choose another --out")
    if not overridden and (folder / _OVERRIDES).exists():
        raise InputError(f"{folder} holds a run with changed parameters; choose another --out")
    gallery = folder / "README.md"
    if gallery.exists() and not gallery.read_bytes().startswith(_pages.MARK.encode()):
        raise InputError(f"{gallery} is not a gallery and would be replaced; choose another --out")
    if overridden and not (folder / _OVERRIDES).exists() and any(folder.glob("[01][0-9]_*.ipynb")):
        raise InputError(f"{folder} holds notebooks that would be replaced; choose another --out")
    _earlier(folder / "index.json", list, "file")
    _earlier(folder / "claims.json", list, "notebook")
    _earlier(folder / _OVERRIDES, dict)


def publish(
    jobs: Mapping[str, Mapping[str, Any]], staging: Path, folder: Path, formats: tuple[str, ...]
) -> None:
    """Replace the results of these notebooks in `folder`, keeping those of the others."""
    overridden = any(jobs.values())
    drawn = [figure for figure in catalogue.FIGURES if figure.notebook in jobs]
    files = [f"{figure.stem}.{ending}" for figure in drawn for ending in ("csv", *formats)]
    index = _index(
        [f for f in catalogue.FIGURES if f in drawn or (folder / f"{f.stem}.png").exists()],
        overridden,
    )
    records: dict[str, Any] = {"index.json": index}
    if overridden:
        records[_OVERRIDES] = _earlier(folder / _OVERRIDES, dict) | jobs
        for name in jobs:
            _pages.write_notebook(staging / f"{name}.ipynb", staging / f"{name}.ipynb")
            files.append(f"{name}.ipynb")
    else:
        records["claims.json"] = _claims(jobs, staging, folder)
    for name, record in records.items():
        text = json.dumps(record, indent=1, ensure_ascii=False, allow_nan=False)
        (staging / name).write_text(text + "\n", "utf-8", newline="\n")
    (staging / "README.md").write_text(_pages.gallery(index, overridden), "utf-8", newline="\n")
    _move([*files, *records, "README.md"], staging, folder)


def _index(figures: list[catalogue.Figure], overridden: bool) -> list[dict[str, Any]]:
    numbered = [(figure.paper, figure.number) for figure in catalogue.FIGURES]
    order = list(catalogue.PAPERS)
    return [
        {
            "paper": paper,
            "figure": number,
            "file": f"{figure.stem}.png",
            "notebook": f"{figure.notebook}.ipynb",
            "basis": "illustrative" if overridden and figure.basis == "stated" else figure.basis,
            "caption": figure.caption,
        }
        for paper, number in sorted(
            [*numbered, *catalogue.ALIASES], key=lambda key: (order.index(key[0]), key[1])
        )
        if (figure := catalogue.find(paper, number)) in figures
    ]


def _claims(jobs: Mapping[str, Any], staging: Path, folder: Path) -> list[dict[str, Any]]:
    earlier = _earlier(folder / "claims.json", list, "notebook")
    return [
        claim
        for name in parameters.NOTEBOOKS
        for claim in (_earlier(staging / f"{name}.json", list) if name in jobs else earlier)
        if claim["notebook"] == name
    ]


def _earlier(path: Path, kind: type, key: str | None = None) -> Any:
    """Read a record that an earlier run wrote: a `kind` whose entries all have `key`."""
    try:
        record = json.loads(path.read_text("utf-8")) if path.exists() else kind()
        if isinstance(record, kind) and (key is None or all(key in each for each in record)):  # type: ignore[attr-defined]
            return record
    except (ValueError, TypeError):
        pass
    raise InputError(f"{path} was not written by this command; move it or choose another --out")


def _move(files: list[str], staging: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    # Copy first, so a full disk strikes before any file is replaced; renames then cannot tear.
    with TemporaryDirectory(prefix=".incoming-", dir=folder) as incoming:
        for position, name in enumerate(files):
            shutil.copyfile(staging / name, Path(incoming, str(position)))
            (folder / name).parent.mkdir(exist_ok=True)
        with _uninterrupted():
            for position, name in enumerate(files):
                Path(incoming, str(position)).replace(folder / name)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    signals = (signal.SIGINT, signal.SIGTERM)
    in_charge = threading.current_thread() is threading.main_thread()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in signals if in_charge}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
