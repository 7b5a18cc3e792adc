"""The library's public names, for the tests that must hold for every one of them."""

import importlib
import pkgutil

import reliability_lib


def public(is_wanted):
    """Return by name the functions or classes in any `__all__`, each once."""
    names = {}
    for module in pkgutil.walk_packages(reliability_lib.__path__, "reliability_lib."):
        if "._" not in module.name:
            loaded = importlib.import_module(module.name)
            for name in getattr(loaded, "__all__", ()):
                if is_wanted(value := getattr(loaded, name)):
                    names.setdefault(value, f"{module.name}.{name}".partition(".")[2])
    return {name: value for value, name in names.items()}
