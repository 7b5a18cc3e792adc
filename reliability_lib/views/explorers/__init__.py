"""Live explorers, one for each model. Each function returns a widget for a notebook to show."""

from reliability_lib.views.explorers._defect_log import defect_log, model_fit
from reliability_lib.views.explorers._equations import (
    client_server,
    life_cycle,
    module_dynamics,
    ssd_curves,
    staffing,
)
from reliability_lib.views.explorers._lattice import lattice
from reliability_lib.views.explorers._simulator import simulator

__all__ = [
    "client_server",
    "defect_log",
    "lattice",
    "life_cycle",
    "model_fit",
    "module_dynamics",
    "simulator",
    "ssd_curves",
    "staffing",
]
