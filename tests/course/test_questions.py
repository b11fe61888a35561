"""`nmteach questions`, with each format read back by a parser that is not ours."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from needs import unavailable

from nmcourse.files import CourseError
from nmcourse.questions import formats
from nmcourse.questions.bank import draw, write_questions
from nmteach.exercises import KINDS
from nmteach.exercises.problems.record import Choice, Problem

ROOT = Path(__file__).parents[2]
SUFFIXES = [".gift", ".zip", ".html"]
AWKWARD = r"a ~ b = c # d: {e} \frac{1}{2} ≤ x² < 3 & C:\new -> %50% // end"


@pytest.fixture(scope="module")
def bank():
    return {kind: draw(kind, 3, seed=0) for kind in KINDS}


@pytest.fixture(scope="module")
def read_gift():
    """npm's gift-pegjs, from the node_modules that .ci/run installs, or from NODE_PATH."""
    script = """
        const { parse } = require("gift-pegjs");
        console.log(JSON.stringify(parse(require("fs").readFileSync(0, "utf8"))));
    """

    def read(content):
        done = subprocess.run(["node", "-e", script], input=content, cwd=ROOT, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return json.loads(done.stdout)

    probe = ["node", "-e", "require('gift-pegjs')"]
    if not shutil.which("node") or subprocess.run(probe, cwd=ROOT, capture_output=True).returncode:
        message = "gift-pegjs is missing: npm install --no-save gift-pegjs@1"
        unavailable(message)
    return read


def seen(html):
    """The words that a browser would show."""
    return BeautifulSoup(f"<div>{html}</div>", "html.parser").get_text(" ").split()


def written(markdown):
    return [word for line in markdown.splitlines() for word in line.removeprefix("- ").split()]


def assert_same_in_gift(parsed, problem):
    assert (parsed["type"], parsed["stem"]["format"]) == ("MC", "html")
    assert seen(parsed["stem"]["text"]) == written(problem.question)
    assert seen(parsed["globalFeedback"]["text"]) == written(problem.worked)
    for read, choice in zip(parsed["choices"], problem.choices, strict=True):
        assert seen(read["text"]["text"]) == written(choice.text)
        assert read["isCorrect"] == (choice.value == problem.answer)
        assert read["isCorrect"] or seen(read["feedback"]["text"]) == written(choice.reply)


def test_gift_has_a_category_of_variants_for_each_kind(tmp_path, bank, read_gift):
    write_questions(tmp_path / "bank.gift", 3, 0)
    parsed = iter(read_gift((tmp_path / "bank.gift").read_bytes()))
    for kind, variants in bank.items():
        category = next(parsed)
        assert (category["type"], category["title"]) == ("Category", f"{formats.TITLE}/{kind}")
        for problem in variants:
            assert_same_in_gift(next(parsed), problem)
    assert list(parsed) == []


def test_maths_and_the_special_characters_survive_in_gift(read_gift):
    choices = Choice(1, f"1 {AWKWARD}", ""), Choice(2, f"2 {AWKWARD}", AWKWARD)
    problem = Problem(f"{AWKWARD}\n\n- {AWKWARD}", choices, 1, AWKWARD)
    _, parsed = read_gift(formats.gift({"odd": [problem]}))
    assert_same_in_gift(parsed, problem)


def test_qti_has_a_group_of_variants_for_each_kind(tmp_path, bank):
    write_questions(tmp_path / "bank.zip", 3, 0)
    with zipfile.ZipFile(tmp_path / "bank.zip") as archive:
        assert archive.testzip() is None and "imsmanifest.xml" in archive.namelist()
        (name,) = [name for name in archive.namelist() if "/text2qti_assessment" in name]
        quiz = ElementTree.fromstring(archive.read(name))
    for group, variants in zip(
        quiz.findall(".//{*}section/{*}section"), bank.values(), strict=True
    ):
        assert group.findtext(".//{*}selection_number") == "1"
        for item, problem in zip(group.findall("{*}item"), variants, strict=True):
            texts = [seen(node.text) for node in item.findall(".//{*}mattext")]
            assert texts[0] == written(problem.question)
            assert written(problem.worked) in texts
            scoring = next(
                c for c in item.iterfind(".//{*}respcondition") if c.findtext("{*}setvar")
            )
            labels = item.findall(".//{*}response_label")
            for label, choice in zip(labels, problem.choices, strict=True):
                right = label.get("ident") == scoring.findtext(".//{*}varequal")
                assert seen(label.findtext(".//{*}mattext")) == written(choice.text)
                assert right == (choice.value == problem.answer)
                assert right or written(choice.reply) in texts


def test_qti_leaves_home_and_the_network_alone(tmp_path):
    script = """if True:
        import pathlib, sys
        def refuse(event, _):
            assert not event.startswith(("socket.", "subprocess.")), event
        sys.addaudithook(refuse)
        from nmcourse.questions.bank import write_questions
        write_questions(pathlib.Path("bank.zip"), 1, 0)
    """
    env = os.environ | {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=env, check=True)
    assert [path.name for path in tmp_path.iterdir()] == ["bank.zip"]


def test_sheets_are_numbered_and_only_the_key_has_answers(tmp_path, bank):
    write_questions(tmp_path / "quiz.html", 3, 0)
    paper, key = (
        BeautifulSoup((tmp_path / name).read_bytes(), "html.parser")
        for name in ("quiz.html", "quiz-key.html")
    )
    assert not paper.select("script, link, img, table")
    rows = [row.get_text(" ").split() for row in key.select("tr")[1:]]
    for k, sheet in enumerate(paper.select("section")):
        problems = [variants[k] for variants in bank.values()]
        assert sheet.h1.text.endswith(f"sheet {k + 1}")
        assert rows[k] == [str(k + 1), *(problem.letter for problem in problems)]
        for item, problem in zip(sheet.select(".problems > li"), problems, strict=True):
            choices = [f"{letter} {choice.text}" for letter, choice in problem.lettered.items()]
            assert seen(item) == written("\n".join([problem.question, *choices]))
    assert k == 2


def test_a_seed_names_one_bank_for_good(bank):
    assert draw("reflect", 5, seed=0)[:3] == bank["reflect"] != draw("reflect", 3, seed=1)
    assert bank["reflect"][0].name == "reflect 142207528"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_only_a_file_that_is_still_ours_is_replaced(tmp_path, suffix):
    path = tmp_path / f"bank{suffix}"
    write_questions(path, 1, 0)
    first = path.read_bytes()
    write_questions(path, 1, 1)
    assert path.read_bytes() != first
    for theirs in (b"My own questions", first + b"\nAnd one of mine"):
        path.write_bytes(theirs)
        with pytest.raises(CourseError, match="is already there"):
            write_questions(path, 1, 0)
        assert path.read_bytes() == theirs


def test_no_sheets_are_written_if_the_key_cannot_be(tmp_path):
    (tmp_path / "quiz-key.html").write_text("mine")
    with pytest.raises(CourseError, match="quiz-key.html is already there"):
        write_questions(tmp_path / "quiz.html", 1, 0)
    assert not (tmp_path / "quiz.html").exists()


@pytest.mark.parametrize(
    ("name", "variants", "cause"),
    [("a.pdf", 1, "should end in .gift"), ("a.gift", 0, "from 1 to"), ("a.gift", 501, "from 1 to")],
)
def test_bad_arguments_are_named(tmp_path, name, variants, cause):
    with pytest.raises(CourseError, match=cause):
        write_questions(tmp_path / name, variants, 0)
    assert list(tmp_path.iterdir()) == []
