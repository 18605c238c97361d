"""Simulate how the Bristol Bay sockeye fishery is managed, day by day.

The names in ``__all__`` are the public interface. The modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bristolbay.world.errors import InputError as InputError

_HOMES = {
    "InputError": "world.errors",
    "Scenario": "scenarios.scenario",
    "Season": "analysis.season",
    "View": "agents.view",
    "replay": "analysis.replay",
    "rule": "scenarios.staffing",
    "scenario": "scenarios.scenario",
    "season": "analysis.season",
    "study": "analysis.study",
    "vectorised": "agents.rules.rule",
    "capacity": "analysis.economics.capacity",
    "compare": "analysis.laboratory.compare",
    "explain": "analysis.teaching.explain",
    "sweep": "analysis.laboratory.sweep",
    "tune": "analysis.laboratory.tune",
    "validate": "analysis.validation.validate",
    "bounds": "analysis.bounds.assessment",
    "fit": "analysis.fitting.fit",
    "goals": "analysis.goals.review",
    "policies": "analysis.policies.search",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that the command line starts quickly."""
    if name == "__version__":
        return import_module("importlib.metadata").version("bristolbay")
    if name not in _HOMES:
        raise AttributeError(f"module 'bristolbay' has no attribute {name!r}")
    return getattr(import_module(f"bristolbay.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
