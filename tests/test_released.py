"""What a release offered keeps working. After a release, add its files to released/."""

import base64
import inspect
import json
import operator
import pickle
import subprocess
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from released.pickled_runs import RUNS, facts

import nmteach as nm
from nmcourse import cli, kernel
from nmteach.cli import main

ROOT = Path(__file__).parents[1]
RECORDS = ROOT / "tests" / "released"
RELEASES = ("4082210", "e23f8eb")

# Each release's file lists the names that it added, or gave more arguments.
NAMES = [
    line
    for release in RELEASES
    for line in (RECORDS / f"names_{release}.txt").read_text("utf-8").splitlines()
]


@cache
def owners():
    """The objects that the lines of those files begin with."""
    trace = nm.minimize(nm.functions.sphere, [3, 2])
    step = trace.steps[0]
    iterations = []
    nm.minimize(nm.functions.sphere, [3, 2], rule=lambda it: iterations.append(it))
    return SimpleNamespace(
        nm=nm,
        trace=trace,
        step=step,
        simplex=trace.final,
        trial=step.trials[0],
        comparison=step.comparisons[0],
        coefficients=trace.coefficients,
        it=iterations[0],
        verification=trace.verify(),
        function=nm.functions.sphere,
        results=nm.minimize_many(nm.functions.sphere, [[1, 1]]),
        player=nm.widgets.player(trace),
        explorer=nm.widgets.run_explorer(),
        step_explorer=nm.widgets.step_explorer(nm.functions.sphere, [(0, 0), (1, 0), (0, 1)]),
        feedback=nm.exercises.check("2.1", ...),
        report=nm.check_step(lambda f, points: points),
    )


def breaks(released, current):
    """The ways in which a call to the released function could now fail, or mean something else."""
    old, new = inspect.signature(released).parameters, inspect.signature(current).parameters
    found = []
    for place, was in enumerate(old.values()):
        if was.kind in (was.VAR_KEYWORD, was.VAR_POSITIONAL):
            if was.kind not in [now.kind for now in new.values()]:
                found.append(f"{was} is gone")
            continue
        now = new.get(was.name)
        if now is None:
            found.append(f"{was.name} is gone")
        elif now.kind not in (was.kind, now.POSITIONAL_OR_KEYWORD):
            found.append(f"{was.name} must be passed another way")
        elif was.kind is not was.KEYWORD_ONLY and list(new).index(was.name) != place:
            found.append(f"{was.name} has moved")
        elif was.default is not was.empty and now.default is now.empty:
            found.append(f"{was.name} has lost its default")
        elif was.default not in (was.empty, ...) and now.default != was.default:  # ... is "any"
            found.append(f"{was.name} has another default")
    for now in new.values():
        optional = now.default is not now.empty or now.kind in (now.VAR_KEYWORD, now.VAR_POSITIONAL)
        if now.name not in old and not optional:
            found.append(f"{now.name} is new, and required")
    return found


@pytest.mark.parametrize("line", NAMES)
def test_a_released_name_takes_its_released_arguments(line):
    name, _, arguments = line.partition("(")
    current = operator.attrgetter(name)(owners())
    if arguments:
        assert breaks(eval(f"lambda {arguments.removesuffix(')')}: None"), current) == []


@pytest.mark.parametrize(
    ("current", "fault"),
    [
        (lambda f, x0=None, **unknown: None, "rule is gone"),
        (lambda f, x0=None, *, rule, **unknown: None, "rule has lost its default"),
        (lambda f, x0=0, *, rule=1, **unknown: None, "x0 has another default"),
        (lambda f, *, x0=None, rule=1, **unknown: None, "x0 must be passed another way"),
        (lambda f, n=2, x0=None, *, rule=1, **unknown: None, "x0 has moved"),
        (lambda f, x0=None, *, n, rule=1, **unknown: None, "n is new, and required"),
        (lambda f, x0=None, *, rule=1: None, "**unknown is gone"),
    ],
)
def test_each_kind_of_break_is_seen(current, fault):
    assert breaks(lambda f, x0=None, *, rule=..., **unknown: None, current) == [fault]


@pytest.mark.parametrize(
    "line",
    [
        "lab",
        "lab DIR --port 8890 --no-browser",
        "copy DIR",
        "copy DIR --blank",
        "refresh DIR DIR/one.ipynb",
        "export DIR",
        "export DIR --lessons 01 07",
        "export DIR --from FOLDER",
        "export DIR --live",
        "export DIR --live --pyodide FOLDER",
        "figures DIR",
    ],
)
def test_a_released_command_line_is_accepted(line, monkeypatch):
    """What each command then does is tested in course/."""
    ran = []
    monkeypatch.setattr(cli, "_run", lambda args, *_: ran.append(args.command) or 0)
    assert main(line.split()) == 0
    assert ran == line.split()[:1]


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.parametrize("file", sorted(RECORDS.glob("pickles_*.json")), ids=lambda file: file.stem)
def test_a_released_pickle_opens_whole(file, name):
    pytest.importorskip("numpy._core.multiarray")  # NumPy 1.26.0 cannot read NumPy 2's pickles
    stored = json.loads(file.read_text("utf-8"))[name]
    old, new = pickle.loads(base64.b64decode(stored["pickle"])), RUNS[name]()
    assert facts(old) == stored["facts"]
    assert (old.notes, old.table()) == (new.notes, new.table())
    assert [step.explain() for step in old.steps] == [step.explain() for step in new.steps]
    assert facts(pickle.loads(pickle.dumps(old))) == stored["facts"]
    if name != "interrupted":  # its f was a lambda, which no pickle holds
        assert old.verify(maxfev=20).message == new.verify(maxfev=20).message


@pytest.mark.parametrize("release", RELEASES)
def test_what_was_pickled_beside_a_trace_opens_too(release):
    pytest.importorskip("numpy._core.multiarray")
    stored = json.loads((RECORDS / f"reports_{release}.json").read_text("utf-8"))
    for report in stored.values():
        assert repr(pickle.loads(base64.b64decode(report["pickle"]))) == report["shown"]


def git(*arguments):
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True)
    return done.stdout.decode("utf-8")


def released_notebooks():
    """(release, path) for every lesson, solution and deck; nothing if there is no git history."""
    try:
        return [
            (release, path)
            for release in RELEASES
            for path in git("ls-tree", "-r", "--name-only", release, "notebooks").splitlines()
            if path.endswith(".ipynb")
        ]
    except (OSError, subprocess.CalledProcessError):
        return []


def code_of(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


NOTE_EVERY_VERDICT = """
import nmteach.exercises

verdicts_seen = []

def noted_check(*answers, check=nmteach.exercises.check):
    verdicts_seen.append(check(*answers))
    return verdicts_seen[-1]

nmteach.exercises.check = noted_check
"""
ALL_PASSED = "assert verdicts_seen and all(v.passed for v in verdicts_seen), verdicts_seen"


@pytest.mark.slow
@pytest.mark.parametrize(("release", "path"), released_notebooks())
def test_a_copy_of_a_released_notebook_still_runs_and_right_answers_pass(release, path, tmp_path):
    notebook = nbformat.reads(git("show", f"{release}:{path}"), as_version=4)
    today = ROOT / path
    if today.exists() and code_of(nbformat.read(today, as_version=4)) == code_of(notebook):
        pytest.skip("today's notebook has the same code, and nbval runs that")
    if "solutions" in path:
        notebook.cells.insert(0, nbformat.v4.new_code_cell(NOTE_EVERY_VERDICT))
        notebook.cells.append(nbformat.v4.new_code_cell(ALL_PASSED))
    nbformat.write(notebook, tmp_path / today.name)
    cells = kernel.execute(tmp_path / today.name).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
