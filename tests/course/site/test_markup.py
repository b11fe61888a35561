"""Markdown comes out as JupyterLab's own parser makes it."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest
from bs4 import Comment
from markdown_samples import SAMPLES
from needs import unavailable

from nmcourse import files
from nmcourse.site import markup

# JupyterLab's three steps. latex.js is loaded from its text, as its package is made for a bundler.
JUPYTERLAB = """
import { readFileSync } from "node:fs";
import { marked } from "marked";
const source = readFileSync("@jupyterlab/rendermime/lib/latex.js", "utf8");
const latex = btoa(`${source}\\n//# sourceURL=latex.js`);
globalThis.navigator ??= {};
const { removeMath, replaceMath } = await import(`data:text/javascript;base64,${latex}`);
const convert = (markdown) => {
  const { text, math } = removeMath(markdown);
  return replaceMath(marked(text, { gfm: true }), math);
};
console.log(JSON.stringify(JSON.parse(readFileSync(0, "utf8")).map(convert)));
"""
BLOCK = r"</?(?:p|li|[ou]l|blockquote|h\d|table|thead|tbody|t[rdh]|div|details|pre|hr|br)\b[^>]*>"


@pytest.fixture(scope="module")
def node_modules():
    """The clone's, which .ci/run fills, or else the one whose `marked` is on PATH."""
    folders = [Path(__file__).parents[3] / "node_modules"]
    if command := shutil.which("marked"):
        folders.append(Path(command).parents[1])
    for folder in folders:
        if (folder / "marked").is_dir() and (folder / "@jupyterlab/rendermime").is_dir():
            return folder
    message = "needs npm's marked and @jupyterlab/rendermime; .ci/run has the command"
    unavailable(message)


def by_jupyterlab(sources, node_modules):
    done = subprocess.run(
        ["node", "--input-type=module", "--eval", JUPYTERLAB],
        input=json.dumps(sources),
        cwd=node_modules,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    )
    return [markup.parse(html) for html in json.loads(done.stdout)]


def as_read(tree):
    """The HTML without what a reader cannot tell apart, and without the colours of code."""
    for comment in tree.find_all(string=lambda text: isinstance(text, Comment)):
        comment.extract()
    for wrapper in tree.select(".highlight"):
        wrapper.unwrap()
    for block in tree.select("pre"):
        block.string = repr(block.get_text().rstrip("\n").replace(" ", "·"))
    for tag in tree.select("s"):
        tag.name = "del"
    for tag in tree.select("[align]"):
        tag["style"] = f"text-align:{tag.attrs.pop('align')}"
    for tag in tree.select("[href]"):
        tag["href"] = unquote(tag["href"])
    for tag in tree.select("h1, h2, h3, h4, h5, h6, ul, li, input"):
        for name in ("id", "class", "aria-label"):
            del tag[name]
    return re.sub(f" ?({BLOCK}) ?", r"\1", " ".join(str(tree).split()))


def differences(sources, node_modules):
    theirs = [as_read(tree) for tree in by_jupyterlab(sources, node_modules)]
    ours = [as_read(markup.to_html(source)) for source in sources]
    return {
        source: {"ours": mine, "theirs": other}
        for source, mine, other in zip(sources, ours, theirs, strict=True)
        if mine != other
    }


@pytest.mark.slow
def test_samples_come_out_as_in_jupyterlab(node_modules):
    assert differences(SAMPLES, node_modules) == {}


@pytest.mark.slow
def test_the_course_comes_out_as_in_jupyterlab(node_modules):
    cells = [cell for path in files.LESSONS.rglob("*.ipynb") for cell in files.read(path).cells]
    sources = [cell.source for cell in cells if cell.cell_type == "markdown"]
    assert len(sources) > 500
    assert differences(sources, node_modules) == {}


@pytest.mark.parametrize(
    ("source", "html"),
    [
        ("> | a | b |\n> |---|---|\n> | 1 |", "<td>1</td>\n<td></td>"),
        ("```pseudocode\nsort\n```", '">sort\n</code></pre>'),
        ("```python\ndef f(): ...\n```", '<span class="k">def</span>'),
        ("https://example.org/Simplex_(geometry).", "Simplex_(geometry)</a>."),
        (r"$a_1 * b_2 * c$ and *d*", r"$a_1 * b_2 * c$ and <em>d</em>"),
        (r"\begin{gather}a=b \\ c<d\end{gather}", r"\begin{gather}a=b \\ c&lt;d\end{gather}"),
        (r"\\(a_1 b_2\\)", r"\(a_1 b_2\)"),
        ("$5\n\n*a* $6", "<em>a</em>"),
        # These two are kinder than JupyterLab.
        ("> $$a\n> b$$", "$$a\n b$$"),
        (r"\$5 *a* \\$6", r"\$5 <em>a</em> \$6"),
    ],
)
def test_markdown(source, html):
    assert html in str(markup.to_html(source))


def anchors_of(*cells):
    taken = set()
    return [tag["id"] for cell in cells for tag in markup.to_html(cell, taken).select("[id]")]


def test_an_anchor_is_the_headings_text_with_hyphens():
    assert anchors_of(
        "## The $x$ axis", "### Exercise 3.1: name *the* `move`", "# Why, Han's?"
    ) == [
        "The-$x$-axis",
        "Exercise-3.1:-name-the-move",
        "Why,-Han's?",
    ]


def test_a_repeated_heading_takes_no_other_headings_anchor():
    anchors = anchors_of("## Example\n## Example", "## Example 2", "## Example")
    assert anchors == ["Example", "Example~2", "Example-2", "Example~3"]
