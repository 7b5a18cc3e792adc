"""Live explorers, one for each model. Each function returns a widget for a notebook to show."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reliability_lib._checks import typed

if TYPE_CHECKING:
    from reliability_lib.views.explorers._defect_log import defect_log
    from reliability_lib.views.explorers._equations import (
        client_server,
        life_cycle,
        module_dynamics,
        ssd_curves,
        staffing,
    )
    from reliability_lib.views.explorers._simulator import simulator
    from reliability_lib.views.explorers._ssd import lattice, model_fit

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


def __getattr__(name: str) -> Any:
    """Import an explorer when it is asked for: numba and sympy take a second each."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    files = dict(defect_log="defect_log", lattice="ssd", model_fit="ssd", simulator="simulator")
    module = import_module(f"{__name__}._{files.get(name, 'equations')}")
    return globals().setdefault(name, typed(getattr(module, name)))


def __dir__() -> list[str]:
    return __all__
