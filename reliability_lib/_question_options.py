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
        "The failure rate at which to stop; give it to get a decision.",
        placeholder="no target",
    ),
    Option(
        "test_cost",
        "number",
        "Cost of testing, per time unit",
        "The cost of testing for one unit of the log's time.",
        placeholder="such as 800",
    ),
    Option(
        "defect_cost",
        "number",
        "Cost of an escaped defect",
        "The extra cost of a defect that escapes; both costs give a decision.",
        placeholder="such as 5000",
    ),
    Option(
        "prior",
        "choice",
        "Kind of project (prior)",
        "The kind of project to learn from; auto goes by the file.",
        choices=("auto", "release", "test-phase", "flat"),
    ),
)
