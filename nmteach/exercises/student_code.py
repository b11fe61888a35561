"""Looks into a student's function, to say where and why it went wrong."""

import dis
import inspect
import linecache
import re
import traceback
from collections.abc import Iterator
from types import CodeType
from typing import Any

# Python's words for an error, and what they usually mean in these exercises.
CAUSES = {
    "values to unpack": "The left side needs one name for each item. In n dimensions there are "
    "n + 1 vertices of n coordinates, and n can vary.",
    "out of bounds|out of range": "Indices start at 0, and the number of dimensions can vary. "
    "The last item is [-1].",
    "broadcast": "Two arrays have different shapes. Is something written for 2-D only?",
    "truth value of an array": "That compares whole arrays. Compare single values, such as f(r).",
    "not defined|local variable": "Each name must be an argument, or be set before it is used.",
    "'(method|function)' object": "A function is used without being called. Are brackets missing?",
    "'(int|float|numpy.float64)' object is not callable": "A number stands just before a bracket. "
    "To multiply, put * between them.",
    "operand.*'(list|tuple)'|multiply sequence": "Lists do no arithmetic: use np.array(...).",
}


def where_it_stopped(error: BaseException) -> str:
    """The last line that ran in the notebook, rather than in nmteach or in a library."""
    notebook, place = None, ""
    for frame, number in traceback.walk_tb(error.__traceback__):
        is_ours = frame.f_globals.get("__name__", "").startswith("nmteach.")
        if notebook is None and not is_ours:
            notebook = frame.f_globals  # the first code that nmteach called
        if frame.f_globals is notebook:
            line = linecache.getline(frame.f_code.co_filename, number).strip()
            place = f"It stopped in {frame.f_code.co_name}, at line {number}: {line}"
    return place.rstrip(": ")


def usual_cause(error: BaseException, causes: dict[str, str] = CAUSES) -> str:
    for words, cause in causes.items():
        if re.search(words, str(error)):
            return cause
    return ""


def _instructions(function: Any) -> Iterator[dis.Instruction]:
    """The small steps that Python has compiled it to. There are none, if it is not code."""
    code = getattr(function, "__code__", function)
    if isinstance(code, CodeType):
        for instruction in dis.get_instructions(code):
            yield instruction
            yield from _instructions(instruction.argval)  # a comprehension or a lambda


def work_in(function: Any) -> int:
    """How many calls, sums and comparisons it holds: none, in a bare `return ...`."""
    return sum(i.opname.startswith(("CALL", "BINARY", "COMPARE")) for i in _instructions(function))


def unfinished_helpers(function: Any) -> str:
    for name, helper in borrowed_by(function).items():
        if any(instruction.argval is ... for instruction in _instructions(helper)):
            return f"There is still a `...` in `{name}`. Finish that first."
    return ""


def borrowed_by(function: Any) -> dict[str, Any]:
    """What it takes from the notebook's other cells, itself or through its helpers."""
    notebook = getattr(function, "__globals__", {})
    found = {}
    unread = [function]
    while unread:
        names = [i.argval for i in _instructions(unread.pop()) if i.opname == "LOAD_GLOBAL"]
        for name in names:
            if name in notebook and name not in found:
                value = notebook[name]
                found[name] = value
                if inspect.isfunction(value) and value.__globals__ is notebook:
                    unread.append(value)
    return found


def few_lines(printed: str, heading: str, most: int = 4) -> list[str]:
    lines = [f"  {line[:84]}" for line in printed.splitlines()]
    if len(lines) > most:
        lines = [*lines[:most], f"  … and {len(lines) - most:,} more"]
    return [heading, *lines] if lines else []
