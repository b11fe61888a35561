"""The assignment goes through the real nbgrader, by the commands in docs/marking.md."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from needs import unavailable

HOMEWORK = Path(__file__).resolve().parents[2] / "notebooks" / "homework"
NAME = "fixed_simplex"
NOTEBOOK = Path(NAME, f"{NAME}.ipynb")


@pytest.fixture
def nbgrader(tmp_path):
    """Runs a command in a copy of the homework's folder."""
    program = shutil.which(os.environ.get("NMTEACH_NBGRADER", "nbgrader"))
    if not program:
        unavailable("nbgrader is not on PATH, and NMTEACH_NBGRADER does not name it")
    shutil.copytree(HOMEWORK, tmp_path, dirs_exist_ok=True)
    # As if its environment were active: it calls alembic by name.
    env = os.environ | {"PATH": f"{Path(program).parent}{os.pathsep}{os.environ['PATH']}"}

    def run(*words):
        command = [program, *words]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    return run


def hand_in(folder, student, answers):
    notebook = nbformat.read(folder / "release" / NOTEBOOK, 4)
    for cell in notebook.cells:
        cell.source = answers.get(cell.metadata.nbgrader.grade_id, cell.source)
    path = folder / "submitted" / student / NOTEBOOK
    path.parent.mkdir(parents=True)
    nbformat.write(notebook, path)


@pytest.mark.slow
def test_hand_ins_become_marks(nbgrader, tmp_path):
    nbgrader("generate_assignment", NAME)
    released = (tmp_path / "release" / NOTEBOOK).read_text(encoding="utf-8")
    assert released.count("YOUR CODE HERE") == 3
    assert "HIDDEN TESTS" not in released and "np.argsort" not in released

    source = nbformat.read(HOMEWORK / "source" / NOTEBOOK, 4)
    parts = [cell for cell in source.cells if cell.metadata.nbgrader.solution]
    right = {cell.metadata.nbgrader.grade_id: cell.source for cell in parts}
    hand_in(tmp_path, "right", right)
    # The second best in place of the second worst passes the visible tests, which are in 2-D.
    slip = right["choose"].replace("order[-2]", "order[min(1, len(order) - 2)]")
    hand_in(tmp_path, "wrong", right | {"choose": slip})
    hand_in(tmp_path, "blank", {})

    nbgrader("autograde", NAME)
    nbgrader("export", "--to", "grades.csv")
    with (tmp_path / "grades.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    marks = {row["student_id"]: float(row["score"]) for row in rows}
    assert marks == {"right": 10, "wrong": 7, "blank": 0}
    assert {float(row["max_score"]) for row in rows} == {10}
