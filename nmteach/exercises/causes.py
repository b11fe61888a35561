"""Lets one exercise say what a Python error usually means in an answer to it."""

from collections.abc import Iterator
from contextlib import contextmanager

from nmteach.exercises.hints import Hint
from nmteach.exercises.student_code import usual_cause


@contextmanager
def explaining(causes: dict[str, str]) -> Iterator[None]:
    """Put it around `trying`. `causes` has the form of student_code.CAUSES, and overrules it."""
    try:
        yield
    except Hint as hint:
        error = hint.__context__  # what the student's code raised, if it raised anything
        if error is not None and (cause := usual_cause(error, causes)):
            report = str(hint).removesuffix(usual_cause(error)).rstrip()
            hint.args = (f"{report}\n{cause}",)
        raise
