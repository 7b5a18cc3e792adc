"""Open bugs, staff and secondary defects, from a tracker's export. See docs/fixing.md."""

from reliability_lib.growth.fixing._answers import Backlog, Balance, Pace, Prospect, Staffing
from reliability_lib.growth.fixing._example import (
    example_export,
    projects,
    simulate_team,
    traced_fixes,
)
from reliability_lib.growth.fixing._outlook import Outlook, outlook
from reliability_lib.growth.fixing._secondary import Secondary

__all__ = [
    "Backlog",
    "Balance",
    "Outlook",
    "Pace",
    "Prospect",
    "Secondary",
    "Staffing",
    "example_export",
    "outlook",
    "projects",
    "simulate_team",
    "traced_fixes",
]
