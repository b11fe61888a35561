"""The Nelder-Mead method, traced step by step for learning and teaching.

Start with `trace = nm.minimize(nm.functions.rosenbrock, [-1.2, 1])`, then read the trace
(`trace.steps[0].explain()`), draw it (`nm.plot.run`) or play it (`nm.widgets.player`).
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nmteach import functions
from nmteach.core import rules, simplex, stopping
from nmteach.core.batch import minimize_many
from nmteach.core.moves import Coefficients
from nmteach.core.records import Step
from nmteach.core.search import maximize, minimize
from nmteach.core.trace import Trace
from nmteach.experiment.bench import Experiment
from nmteach.reading import old_paths as _old_paths  # noqa: F401
from nmteach.reading.tables import table

if TYPE_CHECKING:
    from nmteach import exercises, plot, widgets
    from nmteach.exercises import check_step

__all__ = [
    "Coefficients",
    "Experiment",
    "Step",
    "Trace",
    "check_step",
    "exercises",
    "functions",
    "maximize",
    "minimize",
    "minimize_many",
    "plot",
    "rules",
    "simplex",
    "stopping",
    "table",
    "widgets",
]


def __getattr__(name: str) -> Any:
    # Loading these on first use keeps `import nmteach` down to NumPy.
    if name in ("plot", "widgets", "exercises"):
        return import_module(f"nmteach.{name}")
    if name == "check_step":
        return import_module("nmteach.exercises").check_step
    raise AttributeError(f"module 'nmteach' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
