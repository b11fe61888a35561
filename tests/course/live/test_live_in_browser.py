"""The live site in Chromium, in a subfolder of a host, with every other host blocked."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest
from jupyter_lite import NOTEBOOK, PATIENCE, Lite, printed, serve
from needs import unavailable
from playwright.sync_api import expect

from nmcourse import files
from nmcourse.live import build as live
from nmcourse.live import bytecode
from nmcourse.site import live_folder

pytestmark = pytest.mark.slow

LESSONS = [name for name in files.notebooks() if name.parent == Path()]
RUN = [LESSONS[0], LESSONS[4], LESSONS[13]]  # lesson 14 reads files in data/
OWN, UNOPENED = Path("week 1.ipynb"), Path("week 2.ipynb")
CELLS = [
    "import nmteach as nm\nprint(open('data/readings.csv').read())",
    "nm.exercises.check('1.1', ..., ..., ...)",
    "nm.widgets.player(nm.minimize(nm.functions.booth, [0, 0]))",
    "nm.widgets.run_explorer(nm.functions.rosenbrock, nm.simplex.default([-1.2, 1]))",
    "import scipy.optimize\nprint(round(scipy.optimize.brentq(lambda x: x * x - 2, 0, 2), 4))",
]
ANSWER = "nm.exercises.check('1.1', (1, 2), (1, 0.5), (1, -1))"


def export(root, distribution, cells):
    """Publish some lessons and a lecturer's own notebooks, with Pyodide fetched over HTTP.

    The lecturer's have no metadata, so nothing says which kernel they need.
    """
    source = root / "source"
    files.write(source / "data/readings.csv", b"3,1,4")
    shutil.copytree(files.LESSONS / "data", source / "data", dirs_exist_ok=True)
    for name in RUN:
        shutil.copy(files.LESSONS / name, source)
    for name in (OWN, UNOPENED):
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        notebook.cells.append(nbformat.v4.new_markdown_cell("[Next week](week%202.ipynb)"))
        nbformat.write(notebook, source / name)
    with serve(distribution) as mirror, pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(root / "cache"))
        live_folder.write(
            root / "host/class/live", source, [*RUN, OWN, UNOPENED], live.prepare(mirror.url)
        )


@pytest.fixture(scope="module")
def root(distribution, tmp_path_factory):
    root = tmp_path_factory.mktemp("live")
    export(root, distribution, CELLS)
    return root


def fetched(host, word):
    return any(word in name for name, *_ in host.sent)


def steps_forward(page):
    player = page.locator(".nm-widget[data-kind=player]")
    before = player.inner_text()
    player.get_by_role("button", name="Play").click()
    expect(player.get_by_role("slider")).not_to_have_value("0", timeout=PATIENCE * 1000)
    player.get_by_role("button", name="Pause").click()
    return player.inner_text() != before


def test_another_host_is_blocked_and_noticed(page, host, tmp_path):
    script = """(url) => new Promise((resolve) => {
        const code = `fetch("${url}", { mode: "no-cors" }).finally(() => postMessage(0))`;
        new Worker(URL.createObjectURL(new Blob([code]))).onmessage = () => resolve();
    })"""
    files.write(tmp_path / "file.txt", b"text")
    page.goto(f"{host.url}class/live/{live_folder.MARK}")
    with serve(tmp_path) as other, page.context.expect_event("request"):
        page.evaluate(script, f"{other.url}file.txt")
    assert other.sent == []
    assert host.outside.pop() == f"{other.url}file.txt"


def pictured(cells):
    """The source of the cell behind each picture, a widget's included."""
    outputs = [(cell["source"], output) for cell in cells for output in cell.get("outputs", [])]
    return [source for source, output in outputs if "image/png" in output.get("data", {})]


@pytest.mark.parametrize("name", RUN, ids=lambda name: name.stem)
def test_a_lesson_runs(page, host, name):
    book = Lite(page, f"{host.url}class/", name)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in book.cells())
    code = [cell for cell in book.run_all() if cell["cell_type"] == "code" and cell["source"]]
    outputs = [output for cell in code for output in cell["outputs"]]
    assert [output for output in outputs if output["output_type"] == "error"] == []
    assert all(cell["execution_count"] for cell in code)
    stored = nbformat.read(files.LESSONS / name, as_version=4).cells
    assert pictured(code) == pictured(stored) != []
    assert page.locator(".nm-opening").count() == 0
    assert not fetched(host, "scipy") or any("scipy" in cell["source"] for cell in code)


def test_a_students_work_runs_and_is_kept(page, host, root, distribution):
    site = f"{host.url}class/"
    book = Lite(page, site, OWN)
    expect(page.get_by_text("saved in this browser only")).to_be_in_viewport()
    assert printed(book.run(0)) == "3,1,4\n"
    assert "✓" not in printed(book.run(1))
    assert "✓" in printed(book.run(1, ANSWER))
    book.run(2)
    assert steps_forward(page)

    book.run(3)
    explorer = page.locator(".nm-widget[data-kind=runExplorer]")
    explorer.get_by_label("Move vertex 3").hover()
    box = explorer.get_by_label("Move vertex 3").bounding_box()
    before = explorer.locator(".nm-summary").text_content()
    page.mouse.down()
    page.mouse.move(box["x"] + 40, box["y"] - 40, steps=3)
    page.mouse.up()
    expect(explorer.locator(".nm-summary")).not_to_have_text(before, timeout=PATIENCE * 1000)
    expect(explorer.locator(".nm-summary")).to_contain_text("evaluations")

    assert not fetched(host, "scipy")
    host.gone.append("scipy")
    failure = printed(book.run(4))
    assert failure.startswith("ConnectionError: The download") and "No module" not in failure
    host.gone.clear()
    assert printed(book.run(4)) == "1.4142\n"
    assert fetched(host, "scipy")

    page.wait_for_function(f"!{NOTEBOOK}.model.dirty")  # saved without being asked
    export(root, distribution, ["# second edition"])
    book.reload()
    assert book.cells()[1]["source"] == ANSWER
    assert steps_forward(page)
    expect(page.get_by_role("img", name="explorer")).to_be_visible()
    assert "✓" in printed(book.run(1, f"import nmteach as nm\n{ANSWER}"))
    expect(page.get_by_text("Error displaying widget")).to_be_hidden()

    page.get_by_role("menuitem", name="File").click()
    with page.expect_download() as download:
        page.get_by_role("menuitem", name="Download", exact=True).click()
    copy = json.loads(Path(download.value.path()).read_bytes())
    assert ANSWER in "".join(copy["cells"][1]["source"])

    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Next week").click()
    opened.value.get_by_text("# second edition").wait_for()
    opened.value.close()

    shutil.copytree(root / "host/class", root / "host/another class")
    assert Lite(page, f"{host.url}another%20class/", OWN).cells()[0]["source"] == "# second edition"


def test_a_failed_start_is_named_and_can_be_tried_again(page, host):
    host.types[".mjs"] = host.types[".wasm"] = "text/plain"  # neither should matter
    faults = [(host.gone, "pyodide.asm.wasm"), (host.gone, "numpy-"), (host.cut_short, "pillow-")]
    for fault, name in faults:
        fault.append(name)
        book = Lite(page, f"{host.url}class/", OWN, python=False)
        page.get_by_text(f"The download of {name}").wait_for()
        fault.clear()
    book.select(0, "import matplotlib; print('typed meanwhile')")
    with page.expect_navigation():
        page.get_by_role("button", name="Try again").click()
    page.get_by_text("Python is ready").wait_for()
    assert printed(book.run(0)) == "typed meanwhile\n"


UNCOMPILED = """
import os, sys
sources = [m for m in list(sys.modules.values()) if str(getattr(m, "__file__", "")).endswith(".py")]
for module in sources:
    if module.__spec__ and module.__spec__.cached and not os.path.exists(module.__spec__.cached):
        print(len(module.__loader__.get_data(module.__file__)), module.__name__)
"""
EVERY_COMPILED_MODULE = """
import importlib, pathlib, site
folder = pathlib.Path(site.getsitepackages()[0])
for path in folder.rglob("*.so"):
    name = str(path.relative_to(folder)).split(".")[0].replace("/", ".")
    if "tk" not in name:
        print(importlib.import_module(name).__name__)
"""


def test_a_first_result_compiles_little_and_the_rest_is_there(page, host):
    bytecode.find_python() or unavailable("Put python3.14 on the PATH.")
    book = Lite(page, f"{host.url}class/", LESSONS[0])
    book.run([cell["cell_type"] for cell in book.cells()].index("code"))
    report = printed(book.add(UNCOMPILED))
    sizes = [int(line.split()[0]) for line in report.splitlines()]
    assert sum(sizes) < 300_000, f"add the largest of these to bytecode.ALSO:\n{report}"

    linked = printed(book.add(EVERY_COMPILED_MODULE))
    assert "Error" not in linked and {"matplotlib._qhull", "PIL._webp"} <= set(linked.split())
    # As in a notebook that was written for another site.
    assert printed(book.add("%pip install numpy matplotlib ipywidgets nmteach scipy")) == ""
    assert printed(book.add("import scipy.linalg; float(scipy.linalg.det([[2]]))")) == "2.0\n"


def test_a_students_files_are_found_and_cannot_break_the_start(page, host):
    book = Lite(page, f"{host.url}class/", OWN, python=False)
    texts = {name: f"print('in {name}')" for name in ("calendar.py", "matplotlib.py", "mine.py")}
    for name, text in (texts | {"matplotlibrc": "lines.linewidth: 7"}).items():
        file = {"type": "file", "format": "text", "content": text}
        page.evaluate("(args) => jupyterapp.serviceManager.contents.save(...args)", [name, file])
    book.reload()
    page.get_by_text("Python is ready").wait_for()
    code = "import calendar, mine, matplotlib; print(matplotlib.rcParams['lines.linewidth'])"
    assert printed(book.run(0, code)) == "in mine.py\n7.0\n"


def keeps_a_file(book, name):
    book.wait_for_kernel()
    book.run(0, f"with open({name!r}, 'w') as file: file.write('2,7')")
    read = "(name) => jupyterapp.serviceManager.contents.get(name, {content: true, format: 'text'})"
    return book.page.evaluate(read, name)["content"] == "2,7"


SLOW_REPLACEMENT = """
const { unregister } = ServiceWorkerRegistration.prototype;
ServiceWorkerRegistration.prototype.unregister = async function () {
    window.replaced = true;
    await new Promise((resolve) => setTimeout(resolve, 6000));
    return unregister.call(this);
};
"""


def test_python_waits_for_its_service_worker(page, host):
    page.add_init_script(SLOW_REPLACEMENT)
    host.held.append("service-worker.js")
    book = Lite(page, f"{host.url}class/", OWN, python=False)
    page.wait_for_timeout(3000)  # long enough for JupyterLite to start Python without it
    host.held.clear()
    assert keeps_a_file(book, "first visit.csv")

    book.reload()
    assert not page.evaluate("window.replaced")

    page.evaluate("localStorage.clear()")  # as after one visit to an earlier release
    book.reload()
    assert keeps_a_file(book, "later visit.csv")
    assert page.evaluate("window.replaced")
    assert page.get_by_text("cannot read or keep").count() == 0


def test_a_loop_that_never_ends_can_be_left(page, host):
    book = Lite(page, f"{host.url}class/", OWN)
    for show in ["print('step', k)", "print(k, flush=True)", "display(k)", "print('x' * 10**7)"]:
        text = printed(book.run(0, f"k = 0\nwhile True:\n    k += 1\n    {show}"))
        assert "too long for a browser" in text and len(text) < 250_000
    assert printed(book.run(0, "k")) == "1\n"
    text = printed(book.run(0, "import ipywidgets\nwhile True: ipywidgets.IntText()"))
    assert "too long for a browser" in text

    # A long output that does end is whole, and in order.
    code = "for k in range(5000): print(k)\ndisplay(-1)\nfor k in range(3): print(k)\n-2"
    assert printed(book.run(0, code)).split() == list(map(str, [*range(5000), -1, 0, 1, 2, -2]))

    # Changes to a widget are only slowed, since a long loop may show its progress that way.
    code = "box = ipywidgets.IntText(); display(box)\nfor k in range(4000): box.value = k"
    assert printed(book.run(0, code)) == ""
    expect(page.get_by_role("spinbutton")).to_have_value("3999", timeout=PATIENCE * 1000)

    endless = "print('begun', 'now')\nwhile True: box.value += 1"
    book.select(0, endless)
    page.keyboard.press("Shift+Enter")
    page.get_by_text("begun now").wait_for()
    page.get_by_role("button", name="Interrupt the kernel").click()
    page.get_by_role("button", name="Restart Python").click()
    page.get_by_text("You can read on meanwhile").wait_for()
    page.get_by_text("Python is ready").wait_for()
    assert book.sources()[0] == endless
    assert printed(book.add("1 + 1")) == "2\n"


def test_an_experiment_resumes_from_its_log(page, host):
    begin = """
import nmteach as nm
start = nm.simplex.axis([6, 3], [3, 2])
bench = nm.Experiment(start, resolution=0.5, log="data/drops.csv")
def measure(times):
    for _ in range(times):
        x, y = bench.ask()
        bench.tell((x - 20) ** 2 + (y - 9) ** 2)
def state():
    print(len(bench.trace.evaluations), bench.ask())
"""
    book = Lite(page, f"{host.url}class/", OWN)
    before = printed(book.run(0, f"{begin}measure(5); state()"))
    assert before.startswith("5 [")
    book.reload()
    assert printed(book.run(0, f"{begin}state()")) == before

    # As if it had been through a spreadsheet, and been uploaded: JupyterLite then holds it as text.
    contents = "jupyterapp.serviceManager.contents"
    read = f"{contents}.get('data/drops.csv', {{ content: true, format: 'text' }})"
    rows = page.evaluate(read)["content"].splitlines()
    text = "\ufeff" + "".join(row.replace(",", ";").replace(".", ",") + "\r\n" for row in rows)
    upload = {"type": "file", "format": "text", "content": text}
    page.evaluate(f"(file) => {contents}.save('data/drops.csv', file)", upload)
    assert printed(book.run(0, f"{begin}state(); measure(2)")) == before
    assert printed(book.run(0, f"{begin}state()")).startswith("7 [")
    start = printed(book.run(0, "print(open('data/drops.csv', 'rb').read(3).hex())"))
    assert start == "efbbbf\n"  # without the BOM, a spreadsheet would misread a name such as µ


def test_a_predicts_answer_waits_for_a_choice(page, host):
    book = Lite(page, f"{host.url}class/", LESSONS[0])
    tags = [cell["metadata"].get("tags", []) for cell in book.cells()]
    predict = next(index for index, found in enumerate(tags) if "predict" in found)
    reveal = next(index for index, found in enumerate(tags) if "reveal" in found)
    book.select(0)
    for index in range(reveal + 1):
        page.keyboard.press("Shift+Enter")
        page.wait_for_function(f"{NOTEBOOK}.content.activeCellIndex > {index}")

    def cell(index):
        return page.locator(f".jp-Notebook-cell[data-windowed-list-index='{index}']")

    answer = cell(reveal).locator(".jp-OutputArea-output").first
    answer.wait_for(state="attached")
    page.locator(".nm-choose-first").first.wait_for()
    assert answer.is_hidden()
    cell(predict).locator("summary").first.click()
    answer.wait_for()
