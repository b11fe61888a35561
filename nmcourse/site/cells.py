"""Turn the cells of a notebook that has been run into pieces of HTML, for pages and for slides."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape
from typing import Any

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from nmcourse.kernel import WIDGET_STATE
from nmcourse.site import markup, pictures, printed
from nmcourse.site.addresses import Addresses
from nmcourse.site.assets import Assets
from nmteach.widgets.showing import LIVE_VIEW

UNTRIED = re.compile(r"^.*: not attempted yet\..*\n?", re.MULTILINE)
FOR_RUNNERS = re.compile("^(Run this cell|Once you have chosen): ")  # as our folded cells begin
WIDE = 700  # pixels; shrunk to a phone, a wider figure's labels could not be read
LONG = 40  # characters; a longer entry in a table is a sentence, and may wrap


@dataclass
class Output:
    kind: str  # figure, widget, table, html or printed
    html: str
    image: str | None = None  # its picture's address, from the site's root


@dataclass
class Cell:
    """What a page or a slide needs to know of a cell."""

    slide_type: str
    tags: list[str]
    prose: str = ""
    code: str = ""
    fold: str = ""  # the label that folded code or prose is shown under
    outputs: list[Output] = field(default_factory=list)
    outputs_folded: bool = False
    only_checks: bool = False  # it does nothing but check an exercise that nobody has tried


@dataclass
class Converter:
    """Converts one notebook. The files it uses go to `assets`, and what is amiss to `warnings`."""

    addresses: Addresses
    warnings: list[str] = field(default_factory=list)

    @property
    def assets(self) -> Assets:
        return self.addresses.assets

    def convert(self, notebook: NotebookNode, stored: NotebookNode) -> list[Cell]:
        """`notebook` has just been run, and `stored` is the same one as it is on disk."""
        self._widgets = notebook.metadata.get("widgets", {}).get(WIDGET_STATE, {})
        self._anchors: set[str] = set()
        cells = []
        for index, cell in enumerate(notebook.cells):
            self._number = index + 1
            self._cell = cell
            self._stored_outputs = list(stored.cells[index].get("outputs", []))
            if cell.source.strip():
                cells.append(self._convert(cell))
        return cells

    def _warn(self, cause: str) -> None:
        self.warnings.append(f"{self.addresses.name.as_posix()}, cell {self._number}: {cause}")

    def _convert(self, source: NotebookNode) -> Cell:
        metadata = source.metadata
        slide_type = metadata.get("slideshow", {}).get("slide_type") or "-"
        cell = Cell(slide_type, list(metadata.get("tags", [])))
        first_line = source.source.strip().partition("\n")[0]
        if metadata.get("jupyter", {}).get("source_hidden"):
            cell.fold = _fold_label(first_line)
        if source.cell_type == "markdown":
            cell.prose = self._markdown(source.source)
        elif source.cell_type == "code":
            cell.code = markup.python(source.source)
            for output in source.outputs:
                cell.outputs += self._output(output)
            cell.outputs_folded = bool(metadata.get("jupyter", {}).get("outputs_hidden"))
            one_line = first_line == source.source.strip()
            cell.only_checks = one_line and bool(source.outputs) and not cell.outputs
        else:
            cell.prose = f"<pre>{escape(source.source)}</pre>"
        return cell

    def _markdown(self, source: str) -> str:
        left_out = "notebook-only" in self._cell.metadata.get("tags", [])
        tree = markup.to_html(source, None if left_out else self._anchors)
        if tree.select(".language-mermaid"):
            self._warn("a Mermaid diagram is shown as its source; save it as a picture instead")
        if r"\require{physics}" in source:
            self._warn("TeX's physics package is not available; define its commands yourself")
        return self._finish(tree)

    def _output(self, output: dict[str, Any]) -> Iterator[Output]:
        """Of the forms that an output has, show the richest."""
        data = output.get("data", {})
        image = next((kind for kind in pictures.SUFFIXES if kind in data), None)
        text = output.get("text") or data.get("text/plain", "")
        if output["output_type"] == "error":
            text = f"{output['ename']}: {output['evalue']}"
        if UNTRIED.search(text):  # a reader cannot attempt it here
            data, text = {}, UNTRIED.sub("", text)
        if LIVE_VIEW in data:
            self._warn("ipywidgets need Python, so only their opening state is shown")
            yield Output("html", '<p class="remark">To use these controls, run the notebook.</p>')
            yield from self._opening_state(data[LIVE_VIEW]["model_id"])
        elif "text/html" in data:
            yield self._html(data["text/html"], text)
        elif "text/markdown" in data:
            prose = self._markdown(data["text/markdown"])
            yield Output("html", f'<div class="prose">{prose}</div>')
        elif "text/latex" in data:
            yield Output("html", escape(data["text/latex"]))
        elif image:
            yield self._figure(image, data[image], output.get("metadata", {}).get(image, {}))
        elif "application/json" in data:
            yield _printed(json.dumps(data["application/json"], indent=2, ensure_ascii=False))
        else:
            for kind in sorted(data.keys() - {"text/plain"}):
                self._warn(f"a page cannot show an output of type {kind}")
            if text.strip():
                yield _printed(text)

    def _opening_state(self, model: str) -> Iterator[Output]:
        state = self._widgets.get(model.removeprefix("IPY_MODEL_"), {})
        value = state.get("value", state.get("index"))
        if state.get("_options_labels") and isinstance(value, int):
            value = state["_options_labels"][value]
        if value is not None:
            yield _printed(f"{state.get('description') or 'value'} = {value}")
        for child in state.get("children", []):
            yield from self._opening_state(child)
        for output in state.get("outputs", []):
            yield from self._output(output)

    def _figure(self, kind: str, data: str, metadata: dict[str, Any]) -> Output:
        address, size = pictures.store_figure(self.assets, kind, data, metadata)
        tag = markup.parse("").new_tag("img", attrs={"class": "figure"})
        tag["src"] = self.addresses.root + address
        tag["alt"] = self._cell.metadata.get("alt") or metadata.get("alt") or "A figure"
        for side, length in size.items():
            tag[side] = str(length)
        width = size.get("width")
        if isinstance(width, int) and width > WIDE:
            tag["style"] = f"--wide: {width}px"
        return Output("figure", str(tag), address)

    def _html(self, html: str, text: str) -> Output:
        tree = markup.parse(html)
        if tree.select("[data-nm-shared]"):
            return self._widget(tree, text)
        if tree.select(".animation .anim-buttons"):
            _mend_animation(tree, self._cell.metadata.get("alt") or "An animation")
        for entry in tree.select("td, th"):
            if len(entry.get_text()) > LONG:
                entry["data-long"] = ""
        return Output("table" if tree.table else "html", self._finish(tree))

    def _widget(self, tree: BeautifulSoup, text: str) -> Output:
        for tag in tree.select("[data-nm-shared]"):  # the same for every widget, so stored once
            suffix = ".css" if tag.name == "style" else ".js"
            address = self.addresses.root + self.assets.add(str(tag.string).encode(), suffix)
            if tag.name == "style":
                tag.replace_with(tree.new_tag("link", rel="stylesheet", href=address))
            else:
                tag.replace_with(tree.new_tag("script", src=address))
        alt = self._cell.metadata.get("alt")
        label = f' role="group" aria-label="{escape(alt)}"' if alt else ""
        html = f'<div class="mathjax_ignore"{label}>{self._finish(tree)}</div>'
        return Output("widget", html, self._stored_picture(text))

    def _stored_picture(self, text: str) -> str | None:
        """An export draws no picture of a widget, but the notebook on disk may hold one."""
        name = _widget_name(text)
        for output in self._stored_outputs:
            data = output.get("data", {})
            if pictures.PNG in data and _widget_name(data.get("text/plain", "")) == name:
                self._stored_outputs.remove(output)  # a cell may show two widgets of one name
                png = pictures.decode(data[pictures.PNG])
                return pictures.store(self.assets, pictures.PNG, png)
        return None

    def _finish(self, tree: BeautifulSoup) -> str:
        for table in tree.select("table"):
            _name_rows(table)
            table.wrap(tree.new_tag("div", attrs={"class": "scrolls"}))
        self.addresses.redirect(tree, self._cell.get("attachments", {}), self._warn)
        return str(tree)


def _widget_name(text: str) -> str:
    """Its plain text, less the advice in brackets, which may differ between releases."""
    return text.rpartition(" (")[0] or text


def _fold_label(first_line: str) -> str:
    if not first_line.startswith("#"):
        return "…"
    label = FOR_RUNNERS.sub("", first_line.lstrip("# "))
    return label[:1].upper() + label[1:]


def _name_rows(table: Tag) -> None:
    """Under an empty corner, the first column names the rows. A screen reader must be told."""
    corner = table.select_one("thead th")
    if corner and not corner.get_text().strip():
        for entry in table.select("tbody td:first-child"):
            entry.name = "th"
            entry["scope"] = "row"


def _mend_animation(tree: BeautifulSoup, alt: str) -> None:
    """matplotlib's `to_jshtml()` takes its icons from another host. style.css has ours."""
    for icons in tree.select("link[href*=font-awesome]"):
        icons.decompose()
    for frame in tree.select(".animation > img"):
        frame["alt"] = alt
    for slider in tree.select(".anim-slider"):
        slider["aria-label"] = "Frame"


def _printed(text: str) -> Output:
    return Output("printed", printed.to_html(text))
