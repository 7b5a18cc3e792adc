"""The simulator's explorer: Ognevyi's input form and results panel, live."""

from collections.abc import Mapping
from typing import Any

from reliability_lib import simulation
from reliability_lib.simulation import labels
from reliability_lib.views import Chart, simulation_plots
from reliability_lib.views.explorers._frame import Explorer, log_slider, menu, slider

_RUNS = 50
_POINTS = 51


def simulator(presets: Mapping[str, simulation.Scenario]) -> Explorer:
    """Explore the event engine, starting from any of these named scenarios."""

    def view(runs: int, seed: int, **inputs: Any) -> tuple[str, Chart]:
        scenario = simulation.Scenario(**inputs)
        result = simulation.simulate(scenario, runs=runs, seed=seed, points=_POINTS)
        sentence = (
            f"After {scenario.days:g} days {result.errors_left.mean[-1]:.1f} errors are left, "
            f"and the server has been up {result.availability.mean[-1]:.1%} of the time."
        )
        details = [f"{label}: {value}" for label, value in labels.results(result).items()]
        panels = simulation_plots.clients(result), simulation_plots.series(result, "errors_left")
        return "\n".join([sentence, *details]), Chart(*panels, height=3.8)

    label = labels.INPUTS
    controls = {
        "clients": slider(label["clients"], 1, 200),
        "programmers": slider(label["programmers"], 1, 30),
        "errors": slider(label["errors"], 0, 1000),
        "request_width": log_slider(label["request_width"], 1e-7, 1),
        "request_rate": log_slider(label["request_rate"], 1, 10_000),
        "fix_rate": log_slider(label["fix_rate"], 0.05, 10),
        "server_complexity": slider(label["server_complexity"], 0.5, 10, 0.5),
        "injection_probability": slider(label["injection_probability"], 0, 1, 0.005),
        "days": slider(label["days"], 1, 730),
        "error_split": menu("Errors of clients and server", simulation.ERROR_SPLITS),
        "reply": menu("Where the server replies", simulation.REPLIES),
        "runs": slider("Runs", 2, 500),
        "seed": slider("Seed", 0, 100),
    }
    values = {name: {**vars(case), "runs": _RUNS, "seed": 0} for name, case in presets.items()}
    return Explorer("simulator", view, controls, values)
