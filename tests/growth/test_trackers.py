"""The entries of trackers.toml, on invented exports. A new tracker gets its test here."""

import json

from reliability_lib.growth import read_log
from reliability_lib.growth.readers._trackers import _TRACKERS
from reliability_lib.growth.readers._vocabulary import WORDS


def test_the_entries_name_only_known_roles_and_states():
    for tracker in _TRACKERS.values():
        assert set(tracker.columns.values()) <= set(WORDS["headings"]) | {"link"}
        assert set(tracker.statuses.values()) <= {"open", "closed"}


def test_bugzillas_own_statuses_hold_for_bugzilla_alone():
    rows = "1,2025-03-01,CLOSED\n2,2025-03-02,POST"
    assert read_log(f"bug_id,opened,status\n{rows}".encode()).reports.is_open[1]
    assert read_log(f"id,opened,status\n{rows}".encode()).reports.is_unknown[1]


def test_linear():
    def issue(day, name, kind, **dates):
        state = {"name": name, "type": kind}
        return {"identifier": f"A-{day}", "createdAt": f"2025-03-0{day}", "state": state, **dates}

    nodes = [
        issue(1, "Shipped", "completed", completedAt="2025-03-04"),
        issue(2, "Let go", "canceled", canceledAt="2025-03-06"),
        issue(3, "Cooking", "started"),
    ]
    page = {"data": {"issues": {"nodes": nodes, "pageInfo": {"hasNextPage": True}}}}
    reading = read_log(json.dumps(page).encode())
    assert reading.reports.is_open.tolist() == [False, False, True]
    assert reading.reports.fixed.tolist() == [True, False, False]
    assert reading.reports.closed_at[:2].tolist() == [3, 5]
    assert reading.warnings == ("These 3 records are only one page of several: fetch the others.",)
