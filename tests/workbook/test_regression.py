"""nbval cannot compare images, so the plotted numbers are compared here."""

import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from reliability_lib.workbook import catalogue, claims, parameters, runner

WITH_FIGURES = sorted({figure.notebook for figure in catalogue.FIGURES})


@pytest.mark.parametrize("notebook", WITH_FIGURES)
def test_figures_and_claims_match_the_committed_ones(notebook, root, tmp_path):
    runner.run([notebook], out=tmp_path)
    for figure in catalogue.FIGURES:
        if figure.notebook == notebook:
            new, old = (
                pd.read_csv(folder / f"{figure.stem}.csv")
                for folder in (tmp_path, root / "figures")
            )
            pd.testing.assert_frame_equal(new, old, rtol=1e-4, atol=1e-6, obj=figure.stem)
    committed = [claim for claim in claims.load() if claim.notebook == notebook]
    for new, old in zip(claims.load(tmp_path), committed, strict=True):
        assert replace(new, value=None) == replace(old, value=None)
        assert new.value == old.value or new.value == pytest.approx(old.value, rel=1e-3)


def test_the_index_holds_every_numbered_figure(root):
    index = json.loads((root / "figures/index.json").read_text("utf-8"))
    counts = dict(zip(catalogue.PAPERS, (14, 19, 6, 7, 2), strict=True))
    numbered = [(paper, n + 1) for paper, count in counts.items() for n in range(count)]
    assert [(entry["paper"], entry["figure"]) for entry in index] == numbered
    assert {root / "figures" / entry["file"] for entry in index} == set(
        root.glob("figures/*/*.png")
    )
    assert len({entry["file"] for entry in index}) == 39


def test_claims_are_unique_and_disagreements_are_explained():
    found = claims.load()
    assert len({claim.id for claim in found}) == len(found)
    assert {claim.paper for claim in found} == set(catalogue.PAPERS)
    assert [claim.id for claim in found if claim.verdict != "reproduced" and not claim.note] == []


@pytest.mark.parametrize("name", parameters.NOTEBOOKS)
def test_stored_notebooks_are_run_clean_and_in_step_with_the_table(name, root):
    text = (root / "notebooks" / f"{name}.ipynb").read_text("utf-8")
    code = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    assert code[0]["metadata"] == {"tags": ["parameters"]}
    assert "".join(code[0]["source"]) == parameters._cell_source(name)
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert '"stderr"' not in text
    assert not re.search(r"site-packages|ipykernel_|model_id|NBVAL_", text)
