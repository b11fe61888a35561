"""Run `minimize` on the readings so far. The first value that it lacks is the one to measure."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nmteach.core.arrays import Array, Func
from nmteach.core.descent import OutOfEvaluations
from nmteach.core.search import minimize
from nmteach.core.trace import Trace
from nmteach.experiment.log import Row, Setting
from nmteach.experiment.plan import Plan


class Unmeasured(BaseException):
    """Stops a replay. Not an Exception, which a student's own step might catch."""

    trace: Trace  # `minimize` adds the run so far


@dataclass
class Replay:
    """How far the readings take the search."""

    trace: Trace = field(init=False)  # as `minimize` left it
    calls: list[Row] = field(default_factory=list)  # the row that answered each call of f
    used: list[Row] = field(default_factory=list)  # the same without repeats
    spare: list[Row] = field(default_factory=list)  # the rows that answered none: off the path
    met: dict[Setting, Row] = field(default_factory=dict)  # the last row used for each setting
    wanted: Setting | None = None  # what to measure next


def replay(plan: Plan, measured: list[Row]) -> Replay:
    run, unused = Replay(), Unused(plan, measured)

    def look_up(point: Array) -> float | None:
        setting = plan.setting(point)
        # With no resolution, a point that comes twice is measured twice, as `minimize` would.
        if plan.resolution is None or setting not in run.met:
            if len(run.used) >= plan.budget:
                raise OutOfEvaluations(f"The budget of {plan.budget} readings is spent.")
            row = unused.take(setting)
            if row is None:
                run.wanted = setting
                raise Unmeasured
            run.met[setting] = row
            run.used.append(row)
        run.calls.append(run.met[setting])
        return run.met[setting].reading

    run.trace = _until_unmeasured(look_up, plan)
    used = {row.number for row in run.used}
    run.spare = [row for row in measured if row.number not in used]
    return run


def next_move(plan: Plan, run: Replay) -> str:
    """The move that wants the next reading.

    A record names a move only once it has a value, so this runs again with one made up.
    """
    values = [row.reading for row in run.calls] + [math.nan]

    def look_up(point: Array) -> float | None:
        if not values:
            raise Unmeasured
        return values.pop(0)

    return _until_unmeasured(look_up, plan).evaluations[-1].move


def _until_unmeasured(look_up: Func, plan: Plan) -> Trace:
    """The run, as far as `look_up` has values for it."""
    try:
        return minimize(look_up, **plan.arguments)
    except Unmeasured as stop:
        return stop.trace


class Unused:
    """The rows that have not yet answered a call, in whatever order the log has them."""

    def __init__(self, plan: Plan, rows: list[Row]) -> None:
        self.plan, self.rows = plan, rows
        self.settings = np.array([row.setting for row in rows]).reshape(-1, plan.n)
        self.free = np.ones(len(rows), bool)
        self.places: dict[Setting, list[int]] = {}  # where each setting's free rows are in the list
        for place, row in enumerate(rows):
            self.places.setdefault(row.setting, []).append(place)

    @cached_property
    def tolerances(self) -> Array:
        return self.plan.tolerance(self.settings)

    def take(self, setting: Setting, reading: float | None = None) -> Row | None:
        """The first row with exactly this setting, or else the first that has it rounded.

        If several have it, one that also has this `reading` comes first.
        """
        places = self.places.get(setting)
        if not places:
            close = (abs(self.settings - setting) <= self.tolerances).all(axis=1)
            places = np.flatnonzero(close & self.free).tolist()
        if not places:
            return None
        place = next((k for k in places if self.rows[k].reading == reading), places[0])
        self.places[self.rows[place].setting].remove(place)
        self.free[place] = False
        return self.rows[place]
