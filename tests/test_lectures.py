"""What our own decks must agree on: the slides that two of them share, and the clock."""

import ast
import re
from pathlib import Path

import nbformat
import pytest

LECTURES = Path(__file__).parents[1] / "notebooks" / "lectures"
DECKS = sorted(path.stem for path in LECTURES.glob("*.ipynb"))

# On these slides the single lecture's notes make up for a slide that it leaves out.
OWN_NOTES = {
    "## All it knows is three numbers",
    "## Reflect: from w to the centroid, and as far again",
    "## Expand: if r is very good, go twice as far",
    "## The whole rule is a few comparisons",
}


def slide_type(cell):
    return cell.metadata.get("slideshow", {}).get("slide_type")


def slides(deck):
    """Each slide's cells, by its title. The cells before the first slide are the set-up."""
    title = "set-up"
    found = {title: []}
    for cell in nbformat.read(LECTURES / f"{deck}.ipynb", as_version=4).cells:
        if slide_type(cell) == "slide":
            title = cell.source
            found[title] = []
        found[title].append(cell)
    return found


def shown(cells):
    return [(cell.source, cell.metadata) for cell in cells if slide_type(cell) != "notes"]


def notes(cells):
    return "\n".join(cell.source for cell in cells if slide_type(cell) == "notes")


def untimed_notes(cells):
    return re.sub(r"Minutes \d+ to \d+", "", notes(cells))


def test_the_single_lecture_and_the_first_agree_on_the_slides_that_they_share():
    single, first = slides("in_one_lecture"), slides("1_the_rule")
    shared = single.keys() & first.keys()
    assert len(shared) == 16, "15 slides and the set-up: was a title changed in one deck only?"
    for title in shared:
        assert shown(single[title]) == shown(first[title]), title
        if title not in OWN_NOTES:
            assert untimed_notes(single[title]) == untimed_notes(first[title]), title


def minutes(timing):
    """When a slide starts and ends, from either of the two ways in which notes begin."""
    if found := re.match(r"\*\*Minutes (\d+) to (\d+)", timing):
        return int(found[1]), int(found[2])
    length, end = map(int, re.match(r"\*\*(\d+) min, to minute (\d+)", timing).groups())
    return end - length, end


@pytest.mark.parametrize("deck", DECKS)
def test_the_timings_add_up_to_one_lecture(deck):
    _, *timed = slides(deck).values()
    clock = 0
    for cells in timed:
        start, end = minutes(notes(cells))
        assert clock == start < end, cells[0].source
        clock = end
    assert 45 <= clock <= 50


def body_of(function, path):
    """The statements of a function that a notebook defines, after its docstring."""
    cells = nbformat.read(path, as_version=4).cells
    (source,) = [cell.source for cell in cells if f"def {function}(" in cell.source]
    (node,) = [node for node in ast.parse(source).body if getattr(node, "name", "") == function]
    return [ast.unparse(statement) for statement in node.body[1:]]


def test_the_third_lecture_drops_the_helicopter_of_lesson_15():
    in_lesson = body_of("true_time", LECTURES.parent / "15_at_the_bench.ipynb")
    assert body_of("true_time", LECTURES / "3_when_to_trust_it.ipynb") == in_lesson != []
