"""What a user can ask of a forecast. Each is passed by name to `growth.assess`."""

from reliability_lib._option import Option

QUESTION_OPTIONS = (
    Option(
        "horizon",
        "number",
        "Horizon (the log's time unit)",
        "How far ahead to count new failures; by default a quarter of the log.",
        placeholder="a quarter of the log",
    ),
    Option(
        "mission",
        "number",
        "Failure-free time wanted",
        "Time to run without a failure; by default the mean gap so far.",
        placeholder="the mean gap",
    ),
    Option(
        "target_intensity",
        "number",
        "Target (failures per time unit)",
        "The failure rate at which to stop; by default half of today's.",
        placeholder="half of today's rate",
    ),
)
