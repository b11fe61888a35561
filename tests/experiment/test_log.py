"""The log survives the night, and a spreadsheet."""

import csv
import io
import os
import re

import numpy as np
import pytest

import nmteach as nm

FIRST = nm.simplex.axis([6, 2], [2, 1.5])
# The format that every later release must read.
LOG = """\
wing,body,reading,notes
6,2,1.5,variables=2 maximizing=True rule=standard coefficients=1/2/0.5/0.5 bounds=None \
feasible=None resolution=0.5/0.5
8,2,1.875,
6,3.5,failed,
8,0.5,2.25,(undone: 22.5)
9,-1,2.125,
10,0.5,,
"""
READINGS = [1.5, 1.875, np.nan, 2.25, 2.125]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "drops.csv"


def resume(path, text=None, first=FIRST, **changes):
    if text is not None:
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    options = {"names": ["wing", "body"], "resolution": 0.5, "maximizing": True} | changes
    return nm.Experiment(first, log=path, **options)


def readings(experiment):
    return pytest.approx([trial.value for trial in experiment.trace.evaluations], nan_ok=True)


def saved(change=lambda rows: rows, mark=".", **dialect):
    """LOG, as a spreadsheet saves it."""
    rows = [[cell.replace(".", mark) for cell in row] for row in csv.reader(LOG.splitlines())]
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(change(rows))
    return text.getvalue()


def test_this_is_what_is_written(path):
    resume(path).tell(1.5).tell(1.875).tell(None).tell(22.5).undo().tell(2.25).tell(2.125)
    assert path.read_text() == LOG
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_a_private_log_is_never_readable_by_others(path, monkeypatch):
    experiment = resume(path)
    path.chmod(0o600)
    modes = []
    monkeypatch.setattr(os, "fsync", lambda file: modes.append(os.fstat(file).st_mode & 0o777))
    experiment.tell(1.5)
    assert set(modes) == {0o600} == {path.stat().st_mode & 0o777}


def test_a_run_resumed_after_every_reading_is_the_same(path):
    expected = nm.minimize(nm.functions.rosenbrock, [-1.2, 1], maxfev=60)
    for trial in expected.evaluations:
        experiment = nm.Experiment([-1.2, 1], log=path)
        assert experiment.ask().tolist() == trial.point.tolist()
        experiment.tell(trial.value)
    # Excel keeps about ten digits.
    path.write_text(re.sub(r"\d+\.\d{9,}", lambda m: f"{float(m[0]):.9g}", path.read_text()))
    assert nm.Experiment([-1.2, 1], log=path).trace.x.tolist() == expected.x.tolist()


def with_remarks(rows):
    return [["Remarks", *rows[0]], *([' 5° "bent"; tip,\nagain'.strip(), *r] for r in rows[1:])]


SAVED = {
    "as written": LOG,
    "no last newline": LOG.rstrip(),
    "old Mac": LOG.replace("\n", "\r"),
    "semicolons": saved(delimiter=";"),
    "decimal commas": saved(delimiter=";", mark=","),
    "quoted decimal commas": saved(mark=","),
    "all quoted": saved(quoting=csv.QUOTE_ALL),
    "BOM": saved().encode("utf-8-sig"),
    "UTF-16 and tabs": saved(delimiter="\t").encode("utf-16"),
    "Windows remarks": saved(with_remarks).encode("cp1252"),
    "blank rows": saved(lambda rows: [[], *rows[:3], ["", "", ""], [], *rows[3:], [" "]]),
    "titles": saved(lambda rows: [["Helicopter; a reading, or two"], *rows, ["day 2"], rows[0]]),
    "sep line": "sep=;\n" + saved(delimiter=";", mark=","),
    "columns moved": saved(lambda rows: [row[::-1] for row in rows]),
    "sorted": saved(lambda rows: [rows[0], *sorted(rows[1:], key=lambda row: row[2])]),
    "no notes": saved(lambda rows: [row[:3] for row in rows]),
    "short rows": LOG.replace(",\n", "\n").replace(",\n", "\n"),
    "spaces and capitals": LOG.replace(",", " , ").upper(),
    "typeset numbers": LOG.replace("-1", "−1.00").replace("2.25", "2.25E+00"),
    "a row pasted twice": LOG + "8,2,1.875,\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_however_it_was_saved_it_is_the_same_run_and_goes_on(path, name):
    experiment = resume(path, SAVED[name])
    assert READINGS == readings(experiment) and experiment.ask().tolist() == [10, 0.5]
    experiment.tell(1.125).tell(1250.5)
    assert [*READINGS, 1.125, 1250.5] == readings(resume(path))


def test_its_style_and_remarks_are_kept(path):
    before = saved(with_remarks, mark=",", delimiter=";").encode("cp1252")
    resume(path, before, maxfev=6).tell(2.5)
    assert path.read_bytes() == before.replace(b"10;0,5;;", b"10;0,5;2,5;")


@pytest.mark.parametrize("cell", ['"1,250.5"', '"1.250,5"', "1 250.5", "1'250.5"])
def test_thousands_may_be_set_apart(path, cell):
    assert resume(path, LOG.replace("2.125", cell)).trace.fun == 1250.5


def test_a_reading_typed_into_the_log_counts_at_once(path):
    experiment = resume(path, LOG)
    path.write_text(LOG.replace("10,0.5,,", "10,0.5,3,"))
    assert experiment.trace.fun == 3
    with pytest.raises(RuntimeError, match="3 was not recorded: row 7 of drops.csv already has"):
        experiment.tell(3)
    assert experiment.trace.nfev == 6


def test_a_correction_changes_the_path_and_drops_no_row(path):
    experiment = resume(path, LOG)
    path.write_text(corrected := LOG.replace("2.25,", "0.25,"))
    experiment.tell(1.75)  # measured before the correction, at the setting asked for then
    assert path.read_text().startswith(corrected.replace("10,0.5,,", "10,0.5,1.75,"))
    assert experiment.trace.nfev == 4 and experiment.ask().tolist() == [7.5, 1]
    said = " ".join(repr(experiment).split())
    assert "not used 2 readings in drops.csv, such as 2.125, at wing = 9, body = -1." in said
    path.write_text(path.read_text().replace("0.25,", "2.25,"))
    assert [*READINGS, 1.75] == readings(experiment)


def test_readings_that_a_spreadsheet_saved_over_are_named(path):
    experiment = resume(path, LOG).tell(2.75)
    path.write_text(LOG)
    with pytest.warns(UserWarning, match=r"gone from drops.csv: 2.75 at \(10.0, 0.5\)"):
        assert experiment.ask().tolist() == [10, 0.5]


@pytest.mark.parametrize(
    "text, changes, cause",
    [
        (LOG, {"maximizing": False}, "row 2 .* maximizing=True, and this one has maximizing=False"),
        (LOG, {"resolution": 0.25}, "row 2 .* resolution=0.5/0.5"),
        (LOG, {"rule": nm.rules.no_shrink}, "row 2 .* rule=standard"),
        (LOG, {"bounds": (0, 9)}, "row 2 .* bounds=0/9/0/9"),
        (LOG, {"coefficients": nm.Coefficients(expand=3)}, "row 2 .* coefficients=1/2/"),
        (LOG, {"first": [6], "names": ["wing"]}, "row 2 .* variables=2"),
        (LOG, {"first": FIRST + 1}, "row 2 has wing = 6, body = 2, but no row has wing = 7"),
        (LOG, {"first": nm.simplex.axis([6, 2], 2)}, "row 4 .* no row has wing = 6, body = 4"),
        (LOG, {"names": ["wing", "tail"]}, "row 1 has no column headed 'tail'"),
        (LOG.replace("notes", "Reading"), {}, "row 1 has 2 columns headed 'reading'"),
        (LOG.replace("2.25", "2.25 s"), {}, "row 5, column 'reading': '2.25 s' is not a number"),
        (LOG.replace("2.25", "02-Mar"), {}, "row 5, column 'reading': '02-Mar' is not a number"),
        (LOG.replace("2.25", '"2,250"'), {}, "row 5, .* could mean 2250 or 2.250"),
        (LOG.replace("2.25", "2,25"), {}, "row 5 has '2,25'"),
        (LOG.replace("2.125,", "2,125"), {}, "row 6 has '2,125'"),
        (LOG.replace("9,-1", "9,"), {}, "row 6, column 'body': the cell is empty"),
        (LOG.replace("(undone", '"(undone'), {}, "row 5 has a stray quotation mark"),
        (LOG + "8,2,1.9,\n", {}, "rows 3 and 8 give different readings"),
        ("name,mark\nA,70\n", {}, "no column is headed 'reading'"),
        (b"PK\x03\x04\x00\x81", {}, "must be saved as CSV"),
    ],
)
def test_a_log_that_does_not_fit_is_refused_and_left_alone(path, text, changes, cause):
    with pytest.raises(ValueError, match=f"In drops.csv, .*{cause}"):
        resume(path, text, **changes)
    assert path.read_bytes() == (text if isinstance(text, bytes) else text.encode())


def test_a_log_that_is_spoilt_meanwhile_is_refused_until_mended(path):
    experiment = resume(path, LOG)
    path.write_text(LOG.replace("2.25", "oops"))
    for _ in range(2):
        with pytest.raises(ValueError, match="row 5"):
            experiment.tell(3)
    path.write_text(LOG)
    assert experiment.tell(3).trace.nfev == 6


def test_options_may_change_before_the_first_reading(path):
    resume(path, maximizing=False)
    assert resume(path, first=FIRST + 1).tell(2).ask().tolist() == [9, 3]


def test_the_budget_may_be_raised(path):
    assert resume(path, LOG, maxfev=5).done and not resume(path, maxfev=6).done


def test_a_locked_log_loses_nothing(path, monkeypatch):
    experiment = resume(path, LOG)
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda *_: False)
        with pytest.raises(OSError, match="nothing was recorded.*close it"):
            experiment.tell(3)
        assert experiment.trace.nfev == 5 and path.read_text() == LOG
    assert experiment.tell(3).trace.nfev == 6


def test_a_log_that_cannot_be_begun_is_found_at_once(path):
    path.write_text("")
    with pytest.raises(OSError, match="could not be written"):
        resume(path / "inside_a_file.csv")


def test_names_stay_text_in_a_spreadsheet(path):
    names = ["=wing", "+a", "-b", "@c", "1-2", "µ, °C"]
    nm.Experiment(np.ones(6), log=path, names=names).tell(1)
    headings = next(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert headings[:6] == ["'=wing", "'+a", "'-b", "'@c", "'1-2", "µ, °C"]
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert "=wing = 1.05" in repr(nm.Experiment(np.ones(6), log=path, names=names))
