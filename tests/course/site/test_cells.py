"""What becomes of one cell and its outputs."""

import base64
from pathlib import Path
from xml.etree import ElementTree

import pytest
from nbformat import v4
from sites import code, text

from nmcourse.site import markup
from nmcourse.site.addresses import Addresses
from nmcourse.site.assets import Assets
from nmcourse.site.cells import Converter

WIDGET = "<script data-nm-shared>1</script><div></div>"


def showing(*bundles):
    cell = code("show()")
    cell.outputs = [v4.new_output("display_data", bundle) for bundle in bundles]
    return cell


@pytest.fixture
def converter(tmp_path):
    return Converter(Addresses(Path("a.ipynb"), tmp_path, [], Assets()))


def convert(converter, *cells):
    notebook = v4.new_notebook(cells=list(cells))
    return converter.convert(notebook, notebook)


@pytest.mark.parametrize(
    "svg",
    [
        '<svg width="9"><circle r="4"/></svg>',
        '<?xml version="1.0"?>\n<svg><use xlink:href="#a"/></svg>',
        '<svg xmlns="http://www.w3.org/2000/svg"/>',
        '<svg xmlns:xlink="http://www.w3.org/1999/xlink"><use xlink:href="#a"/></svg>',
    ],
)
def test_an_svg_is_stored_as_a_file_that_can_stand_alone(converter, svg):
    attached = text("![](attachment:a.svg)", attachments={"a.svg": {"image/svg+xml": svg}})
    convert(converter, showing({"image/svg+xml": svg}), attached)
    (stored,) = converter.assets.contents.values()
    assert ElementTree.fromstring(stored).tag == "{http://www.w3.org/2000/svg}svg"


@pytest.mark.parametrize(
    "html",
    [
        '<img src="https://example.org/a.png">',
        '<iframe src="//example.org/film"></iframe>',
        '<link rel="stylesheet" href="https://example.org/a.css">',
        '<script src="https://example.org/a"></script>',
        '<script type="module">import a from "https://example.org/a@1";</script>',
        "<script>load(['https://example.org/a.min.js'])</script>",
        "<style>@import 'https://example.org/font';</style>",
        '<p style="background: url(https://example.org/a.png)">a</p>',
    ],
)
def test_an_output_that_needs_the_network_is_named(converter, html):
    convert(converter, showing({"text/html": html}))
    assert converter.warnings == [
        "a.ipynb, cell 1: the page will ask example.org for a file, which needs the network"
    ]


def test_a_picture_from_the_web_needs_the_network_and_a_link_does_not(converter):
    script = "<script>document.createElementNS('http://www.w3.org/2000/svg', 'g')</script>"
    link, picture = text("https://example.org/a.js"), text("![a](https://example.org/a.png)")
    convert(converter, link, showing({"text/html": script}), picture)
    assert [warning.partition(":")[0] for warning in converter.warnings] == ["a.ipynb, cell 3"]


def test_each_heading_on_a_page_has_its_own_anchor(converter):
    left_out = text("## Example", "-", "notebook-only")
    cells = convert(converter, left_out, text("## Example"), text("## Example"))
    assert [markup.parse(cell.prose).h2["id"] for cell in cells[1:]] == ["Example", "Example~2"]


def test_each_widget_gets_its_own_stored_picture(converter):
    def stored(name, picture):
        return {"text/plain": name, "image/png": base64.b64encode(picture).decode()}

    on_disk = showing(
        stored("<Figure>", b"a plot"), stored("Run (old words)", b"1"), stored("Run (more)", b"2")
    )
    fresh = showing(*[{"text/plain": "Run (new words)", "text/html": WIDGET}] * 3)
    (cell,) = converter.convert(v4.new_notebook(cells=[fresh]), v4.new_notebook(cells=[on_disk]))
    pictures = [converter.assets.contents.get(output.image) for output in cell.outputs]
    assert pictures == [b"1", b"2", None]
