"""The time from moving a control to a finished picture, within the kernel."""

from itertools import cycle

from timing import seconds

from reliability_lib import growth, lifecycle
from reliability_lib.growth import datasets
from reliability_lib.views import explorers
from reliability_lib.workbook import parameters, scenarios

BUDGET = 0.3  # seconds


def moves():
    """Return each explorer with one of its controls and two values for that control."""
    paper = parameters.defaults
    stages = [lifecycle.Stage(*row) for row in paper("01_life_cycle")["stages"]]
    queue = dict(programs=10, error_rate=1, fix_rate=0.2, target_share=0.5)
    project = dict(
        dimensions=3, size=10, defects=100, secondary_probability=0.3, observed_share=0.5, seed=0
    )
    example = growth.Reading(datasets.musa("sys1", "times"), ())
    drawings = scenarios.drawings()
    return {
        "life cycle": (explorers.life_cycle(stages), "days_2", (100, 200)),
        "staffing": (explorers.staffing(queue), "error_rate", (0.5, 1.5)),
        "module dynamics": (
            explorers.module_dynamics(paper("03_module_dynamics")),
            "programmers",
            (1, 2),
        ),
        "client/server": (
            explorers.client_server(paper("04_client_server")),
            "programmers",
            (1, 2),
        ),
        "simulator, drawing 1": (explorers.simulator({"": drawings[1]}), "programmers", (2, 4)),
        "simulator, drawing 2": (explorers.simulator({"": drawings[2]}), "programmers", (2, 4)),
        "SSD curves": (
            explorers.ssd_curves({**paper("08_ssd_curves"), "days": 0.08}),
            "k",
            (0.2, 0.8),
        ),
        "model fit": (explorers.model_fit("sys1"), "share", (0.6, 0.8)),
        "lattice": (explorers.lattice({"": project}), "seed", (1, 2)),
        "defect log": (explorers.defect_log(example), "horizon", ("5000", "9000")),
    }


def redraw_seconds(explorer, control, values):
    turns = cycle(values)
    return seconds(lambda: setattr(explorer.controls[control], "value", next(turns)), repeats=11)


if __name__ == "__main__":
    for name, move in moves().items():
        taken = redraw_seconds(*move)
        print(f"{name:<22}{1000 * taken:4.0f} ms, {taken / BUDGET:.2f} of the budget")
