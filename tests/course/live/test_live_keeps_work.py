"""Two tabs, revised lessons and dead ends. Python's download is held back, as none needs it."""

import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from jupyter_lite import NOTEBOOK, Lite, export_with_release, unpack_release
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from nmcourse import files
from nmcourse.live import build as live
from nmcourse.live import lessons
from nmcourse.site import live_folder

pytestmark = pytest.mark.slow

NAME, NESTED = "week 1.ipynb", "extra/more.ipynb"
BACKUP = "week 1 (earlier 1).ipynb"
FIRST = {"title": "# Teh simplex", "one": "one = ...", "two": "two = ...", "end": "print('end')"}
LESSON = files.notebooks()[0]


def write_notebook(path, texts):
    cells = []
    for cell_id, text in texts.items():
        new_cell = new_markdown_cell if text.startswith("#") else new_code_cell
        cells.append(new_cell(text, id=cell_id))
    files.write(path, nbformat.writes(new_notebook(cells=cells)).encode())


@pytest.fixture(scope="module")
def exported(distribution, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    for name in (NAME, NESTED):
        write_notebook(folder / "source" / name, FIRST)
    shutil.copy(files.LESSONS / LESSON, folder / "source")
    names = [Path(NAME), Path(NESTED), LESSON]
    live_folder.write(folder / "live", folder / "source", names, live.prepare(str(distribution)))
    return folder / "live"


@pytest.fixture
def root(exported, tmp_path):
    shutil.copytree(exported, tmp_path / "host/live")
    return tmp_path


@pytest.fixture(autouse=True)
def no_python(host):
    host.held.append("pyodide.asm.js")


def open_notebook(page, host, name=NAME):
    return Lite(page, host.url, name, python=False)


def revise(root, texts):
    """Publish another edition of the notebook, as an export would."""
    write_notebook(root / "revised" / NAME, texts)
    lessons.rewrite(root / "revised")
    shutil.copy(root / "revised" / NAME, root / "host/live/files")


def test_the_opening_widget_plays_while_python_loads(page, host):
    book = open_notebook(page, host, LESSON)
    page.get_by_text("Loading Python").wait_for()
    first_code = [cell["cell_type"] for cell in book.cells()].index("code")
    book.select(first_code)
    page.keyboard.press("Shift+Enter")
    page.wait_for_function(f"{NOTEBOOK}.content.activeCellIndex > {first_code}")
    page.wait_for_function("document.querySelector('.nm-widget [type=range]')?.value > 1")
    assert page.locator(".nm-widget").is_visible()
    assert not any(cell.get("outputs") for cell in book.cells())


def test_running_a_cell_saves_the_notebook(page, host):
    book = open_notebook(page, host)
    page.evaluate(f"Object.defineProperty({NOTEBOOK}.context, 'canSave', {{ value: false }})")
    book.select(1, "one = 1")  # and the line above has turned autosave off
    page.keyboard.press("Shift+Enter")
    page.wait_for_function(f"!{NOTEBOOK}.model.dirty")
    assert book.stored(NAME)[1] == "one = 1"


def test_two_tabs_lose_no_answer(page, host):
    first = open_notebook(page, host)
    second = open_notebook(page.context.new_page(), host)
    second.select(1, "one = 1")
    second.save()
    first.select(2, "two = 2")
    first.save()
    assert first.stored(NAME) == ["# Teh simplex", "one = 1", "two = 2", "print('end')"]

    second.page.evaluate("dispatchEvent(new Event('focus'))")
    second.page.get_by_text("two = 2").wait_for()

    first.select(1, "one = 'first'")
    second.select(1, "one = 'second'")
    for book in (second, first, second, first):
        book.save()
    assert first.sources() == second.sources() == first.stored(NAME)
    assert sorted(first.sources()[1:3]) == ["one = 'first'", "one = 'second'"]
    assert len(first.sources()) == 5
    for book in (first, second):
        assert book.page.locator(".jp-Dialog").count() == 0


def test_an_open_notebook_outlives_its_stored_copy(page, host):
    book = open_notebook(page, host)
    book.select(1, "one = 1")
    book.save()
    page.evaluate("(name) => jupyterapp.serviceManager.contents.delete(name)", NAME)
    book.save()
    assert book.stored(NAME)[1] == "one = 1"


def test_an_upload_from_before_cells_had_ids_is_saved_as_it_is(page, host):
    cells = [{"cell_type": "markdown", "metadata": {}, "source": text} for text in "ab"]
    old = {"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": cells}
    upload = {"type": "notebook", "format": "json", "content": old}
    open_notebook(page, host)
    page.evaluate("(file) => jupyterapp.serviceManager.contents.save('old.ipynb', file)", upload)
    first = open_notebook(page, host, "old.ipynb")
    first.select(0, "first")
    first.save()
    second = open_notebook(page.context.new_page(), host, "old.ipynb")
    second.select(1, "second")
    second.save()
    first.save()
    assert first.stored("old.ipynb") == ["first", "second"]


def test_a_revised_lesson_comes_in_a_click_with_the_students_work(page, host, root):
    book = open_notebook(page, host)
    book.select(1, "one = 1")
    book.select(2, "two = 2")
    page.evaluate(f"void {NOTEBOOK}.model.sharedModel.addCell({{cell_type: 'code'}})")
    book.select(4, "mine = 3")
    book.save()
    before = book.sources()
    assert page.get_by_text("revised").count() == 0

    # The title is mended, a cell has a new id, an exercise has changed, and a cell is added.
    texts = {"title": "# The simplex", "1": "one = ...", "two": "two = ...  # in cm"}
    revise(root, texts | {"new": "new = ...", "end": "print('end')"})
    book.reload()
    assert book.sources() == before
    page.get_by_role("button", name="Get the new version").click()
    page.get_by_text("with your work in it").wait_for()
    expected = ["# The simplex", "one = 1", "two = ...  # in cm", "two = 2", "new = ..."]
    assert book.stored(NAME) == [*expected, "print('end')", "mine = 3"]
    assert book.stored(BACKUP) == before

    with page.expect_response(lambda response: "files/week" in response.url):
        book.reload()
    page.get_by_text("Loading Python").wait_for()
    assert page.get_by_text("revised").count() == 0


def test_work_stored_by_the_released_site_is_kept(page, host, root, distribution):
    try:
        unpack_release(root / "release")
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs the project's git history")
    (root / "host/live").rename(root / "today")
    write_notebook(root / "source" / NAME, FIRST | {"title": "# An old title"})
    export_with_release(root / "release", root / "host/live", root / "source", NAME, distribution)
    host.held.append("pyodide.asm.mjs")
    book = open_notebook(page, host)
    book.select(1, "one = 1")
    book.save()
    before = book.sources()
    log = {"type": "file", "format": "text", "content": "3,1,4"}
    page.evaluate("(log) => jupyterapp.serviceManager.contents.save('log.csv', log)", log)

    shutil.rmtree(root / "host/live")
    (root / "today").rename(root / "host/live")
    book.reload()
    assert book.sources() == before
    read = "jupyterapp.serviceManager.contents.get('log.csv', { content: true })"
    assert page.evaluate(read)["content"] == "3,1,4"
    page.get_by_role("button", name="Get the new version").click()
    with page.context.expect_page() as opened:
        page.get_by_role("button", name="Open the old version").click()
    opened.value.get_by_text("one = 1").wait_for()
    assert book.stored(BACKUP) == before
    assert book.stored(NAME) == list(FIRST.values())


def test_a_students_copy_of_a_withdrawn_notebook_opens_and_saves(page, host):
    book = open_notebook(page, host, NESTED)
    book.select(1, "one = 1")
    book.save()
    host.gone += ["extra", "all.json"]
    book.reload()
    book.select(2, "two = 2")
    book.save()
    assert book.stored(NESTED)[1:3] == ["one = 1", "two = 2"]


def test_a_link_to_a_notebook_that_has_gone_says_so(page, host):
    page.goto(host.url + live_folder.link("<b>gone.ipynb"))
    page.get_by_text("There is no “<b>gone.ipynb” on this site").wait_for()
    page.get_by_text(NAME).wait_for()


@pytest.mark.parametrize("name", ["comlink.worker", "pyodide.js", "bundle.js", NAME])
def test_a_script_or_notebook_that_does_not_arrive_is_named(page, host, name):
    host.cut_short.append(name)
    page.goto(host.url + live_folder.link(NAME))
    page.get_by_text(f"The download of {name}").wait_for()


def test_a_host_that_sends_scripts_as_text_is_explained(page, host):
    host.types[".js"] = "text/plain"
    page.goto(host.url + live_folder.link(NAME))
    page.get_by_text("must send .js files as JavaScript").wait_for()


def test_a_forced_reload_is_explained(page, host):
    controlled = "!!navigator.serviceWorker.controller"
    open_notebook(page, host)
    page.wait_for_function(controlled)
    assert page.get_by_text("forced reload").count() == 0
    page.context.new_cdp_session(page).send("Page.reload", {"ignoreCache": True})
    page.get_by_role("button", name="Reload normally").click()
    page.wait_for_function(controlled)


def test_a_service_worker_that_never_comes_is_explained(page, host):
    host.gone.append("service-worker.js")
    open_notebook(page, host)
    page.get_by_text("Python cannot read or keep files here").wait_for()
    page.get_by_text("Loading Python").wait_for()


def test_an_insecure_page_warns_and_still_saves(page, host):
    # What a browser takes away from such a page. The tests' host is on loopback, so is secure.
    page.add_init_script("""
        Object.defineProperty(window, "isSecureContext", { value: false });
        delete Navigator.prototype.serviceWorker;
        delete Navigator.prototype.locks;
    """)
    book = open_notebook(page, host)
    page.get_by_text("This address is not secure").wait_for()
    book.select(1, "one = 1")
    book.save()
    assert book.stored(NAME)[1] == "one = 1"
