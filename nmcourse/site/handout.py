"""Rearrange the lessons' pages for paper: questions stay, and their answers move to a key.

It reads finished pages, so that an export of one lesson still gives a handout of them all.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup, Tag

from nmcourse.site import addresses, markup

RIGHT = "✓"  # begins the reply to a right choice
_ONLY_YES = re.compile(rf"{RIGHT}\s*(Yes\.?)?")


@dataclass
class KeyEntry:
    label: str  # "Question 2", or the heading of the exercise that has hints
    parts: list[str] = field(default_factory=list)  # HTML


@dataclass
class Chapter:
    title: str
    cells: list[str] = field(default_factory=list)  # HTML
    answers: list[KeyEntry] = field(default_factory=list)
    hints: list[KeyEntry] = field(default_factory=list)


def chapters(pages: dict[Path, bytes]) -> list[Chapter]:
    """`pages` are the lessons', in order, by their paths in the site."""
    return [_chapter(path, markup.parse(html.decode())) for path, html in pages.items()]


def _chapter(path: Path, page: BeautifulSoup) -> Chapter:
    chapter = Chapter(page.title.get_text() if page.title else path.stem)
    if not page.select("head > link[rel=stylesheet]"):  # the first release's pages mark no answers
        return chapter
    chapter.cells += map(str, page.select("body > div[hidden]"))  # definitions for TeX
    _make_for_paper(page)
    heading = chapter.title
    for cell in page.select("main > .cell"):
        classes = cell.get_attribute_list("class")
        if titles := cell.find_all(markup.HEADINGS):
            heading = titles[-1].get_text()
        if "hints" in classes:
            chapter.hints.append(_hints(cell, heading))
        elif "answer" in classes and chapter.answers:
            chapter.answers[-1].parts.append(_opened(cell, summaries=False).decode_contents())
        else:
            if "predict" in classes:
                _take_answers(cell, chapter.answers)
            chapter.cells.append(str(_opened(cell)))
    return chapter


def _make_for_paper(page: BeautifulSoup) -> None:
    for code in page.select(".fold:has(> .highlight)"):
        code.decompose()
    for label in page.select(".fold > summary"):
        label.decompose()
    for heading in page.find_all(markup.HEADINGS):
        del heading["id"]  # which the next lesson may use too
    for link in page.select("main a[href]"):
        if not re.match(r"[a-z]+:|//", str(link["href"])):  # to another part of the site
            link.unwrap()
        elif link.get_text() not in link["href"]:
            link["class"] = "hides-address"
    for attribute in addresses.ATTRIBUTES:  # the handout lies at the site's root
        for tag in page.select(f"[{attribute}^='../']"):
            tag[attribute] = re.sub(r"^(\.\./)+", "", str(tag[attribute]))
    for widget in page.select("[data-picture]"):  # one that has none is printed as it opens
        group = widget.select_one("[role=group]")
        picture = page.new_tag("img", attrs={"class": "still"}, src=str(widget["data-picture"]))
        picture["alt"] = str(group["aria-label"]) if group else "A widget"
        widget.clear()
        widget.append(picture)


def _opened(part: Tag, *, summaries: bool = True) -> Tag:
    """Nothing on paper can be unfolded, so each <details> becomes plain text."""
    for summary in part.select("details > summary"):
        if summaries:
            summary.name = "p"
            summary["class"] = "summary"
        else:
            summary.decompose()
    for details in part.select("details"):
        details.name = "div"
    return part


def _hints(cell: Tag, exercise: str) -> KeyEntry:
    hints = cell.select("details:not(details *)") or [cell]
    _opened(cell)
    return KeyEntry(exercise, [f'<div class="prose hint">{hint}</div>' for hint in hints])


def _take_answers(cell: Tag, answers: list[KeyEntry]) -> None:
    """Number a cell's questions, and move what their choices say to the key."""
    for opening, choices in _questions(cell.select_one(".prose") or cell):
        entry = KeyEntry(f"Question {len(answers) + 1}")
        answers.append(entry)
        opening.insert_before(markup.parse(f'<p class="number">{entry.label}</p>'))
        replies = [_take_reply(choice) for choice in choices]
        has_a_right_one = any(_is_right(reply) for reply in replies)
        for choice, reply in zip(choices, replies, strict=True):
            if _is_right(reply) or not has_a_right_one:
                entry.parts.append(_key_line(choice, reply))


def _questions(prose: Tag) -> list[tuple[Tag, list[Tag]]]:
    """Each question's first block, and its choices. Text after some choices begins another."""
    questions: list[tuple[Tag, list[Tag]]] = []
    after_choices = True
    for block in prose.find_all(recursive=False):
        choices = [block] if block.name == "details" else block.select("details:not(details *)")
        if not questions or (after_choices and block.name != "details"):
            questions.append((block, []))
        questions[-1][1].extend(choices)
        after_choices = bool(choices)
    # Only the first may have no choices: later text without any is a closing remark.
    return questions[:1] + [(opening, choices) for opening, choices in questions[1:] if choices]


def _take_reply(choice: Tag) -> BeautifulSoup:
    reply = markup.parse("")
    for part in list(choice.children):
        if part is not choice.summary:
            reply.append(part)
    return reply


def _is_right(reply: Tag) -> bool:
    return reply.get_text().lstrip().startswith(RIGHT)


def _key_line(choice: Tag, reply: Tag) -> str:
    words = choice.summary.decode_contents() if choice.summary else ""
    says_more = not _ONLY_YES.fullmatch(reply.get_text().strip())
    return f'<div class="prose choice"><p>{words}</p>{_opened(reply) if says_more else ""}</div>'
