"""The live site's first start. With --compare, each lesson's text in the browser and as stored.

Both need NMTEACH_PYODIDE, the folder that `python .ci/pyodide.py FOLDER` makes. The first also
needs python3.14 on the PATH, and git's history, since it times the first release side by side.
"""

import argparse
import difflib
import os
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import nbformat
from algorithm import report
from player import browser_options, launch
from playwright.sync_api import sync_playwright

from nmcourse import files
from nmcourse.live import build as live
from nmcourse.live import bytecode
from nmcourse.site import live_folder

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "course" / "live"))
from jupyter_lite import (  # noqa: E402
    PATIENCE,
    Lite,
    export_with_release,
    new_profile,
    printed,
    profile_options,
    serve,
    unpack_release,
)

LESSON = files.notebooks()[0]


@contextmanager
def hosted(names):
    """Yield a browser, and a host with these notebooks on it that compresses as most hosts do."""
    with tempfile.TemporaryDirectory() as name:
        folder, source = Path(name), os.environ["NMTEACH_PYODIDE"]
        live_folder.write(folder / "live", files.LESSONS, names, live.prepare(source))
        with sync_playwright() as playwright, serve(folder, compress=True, max_age=600) as host:
            yield launch(playwright), host


def visit(page, site, *, opening=True):
    """Open lesson 1. Return it, and the seconds to its opening widget and to its first result."""
    start = time.perf_counter()
    book = Lite(page, site, LESSON, python=False)
    if opening:
        page.locator(".nm-widget").first.wait_for()
    to_widget = time.perf_counter() - start
    book.wait_for_kernel()
    first_code = [cell["cell_type"] for cell in book.cells()].index("code")
    outputs = book.run(first_code)["outputs"]
    if not outputs or any(output["output_type"] == "error" for output in outputs):
        sys.exit(f"Lesson 1 failed: {outputs}")
    return book, to_widget, time.perf_counter() - start


def returning(browser, host, repeats):
    """Seconds to the first result on later visits. Only a profile on disk keeps compiled code."""
    options = browser_options() | profile_options(host)
    seconds = []
    with browser.browser_type.launch_persistent_context(host.folder / "profile", **options) as kept:
        kept.set_default_timeout(PATIENCE * 1000)
        for _ in range(1 + repeats):
            with kept.new_page() as page:
                seconds.append(visit(page, host.url)[2])
    return seconds[1:]


def starting(browser, host, repeats=5):
    release, pyodide = host.folder / "release", os.environ["NMTEACH_PYODIDE"]
    unpack_release(release)
    export_with_release(release, release / "live", release / "notebooks", LESSON, pyodide)
    released, widget, cold = [], [], []
    for _ in range(repeats):
        with new_profile(browser, host) as profile:
            released.append(visit(profile.new_page(), f"{host.url}release/", opening=False)[2])
        with new_profile(browser, host) as profile:
            _, to_widget, to_result = visit(profile.new_page(), host.url)
        widget.append(to_widget)
        cold.append(to_result)

    host.sent.clear()
    with new_profile(browser, host) as profile:
        visit(profile.new_page(), host.url)[0].run_all()
    sent = sum(size for _, size, _ in host.sent) / 1e6
    whole = sum(size for _, _, size in host.sent) / 1e6
    warm = min(returning(browser, host, repeats))
    ratio, both = min(cold) / min(released), f"{min(cold):.1f} s, {min(released):.1f} s"
    again, raw = f"a later visit {warm:.1f} s", f"{whole:.1f} MB uncompressed"
    return [
        report("Lesson 1: seconds to the opening widget, cold", min(widget), "", at_most=4),
        report("Lesson 1: seconds to the first result, cold", min(cold), again, at_most=15),
        report("The same, over the first release's", ratio, both, at_most=0.65),
        report("Lesson 1: MB fetched to run all of it", sent, raw, at_most=30),
    ]


def differences(browser, host, names):
    """Print each cell whose text differs from the stored output. Return whether none did."""
    count = 0
    with new_profile(browser, host) as profile:
        for name in names:
            stored = nbformat.read(files.LESSONS / name, as_version=4).cells
            with profile.new_page() as page:
                start = time.perf_counter()
                book = Lite(page, host.url, name)
                book.command("notebook:clear-all-cell-outputs")
                cells = book.run_all()
            print(f"{name.as_posix()}: {time.perf_counter() - start:.0f} s", flush=True)
            for index, (old, new) in enumerate(zip(stored, cells, strict=True)):
                lines = difflib.ndiff(printed(old).splitlines(), printed(new).splitlines())
                if changed := [line for line in lines if line[0] in "+-"]:
                    count += 1
                    print(f"  cell {index}: {old.source.splitlines()[0]}")
                    print("".join(f"    {line}\n" for line in changed), end="", flush=True)
    print(f"{count} cells differ (- stored, + in the browser). Outside requests: {host.outside}")
    return not (count or host.outside)


def main(compare=None):
    """Print each figure beside its target, and return whether all were measured and met."""
    if not os.environ.get("NMTEACH_PYODIDE"):
        print("Run `python .ci/pyodide.py FOLDER`, and set NMTEACH_PYODIDE to that folder.")
        return False
    if compare is None:
        if not bytecode.find_python():
            print("Put python3.14 on the PATH.")
            return False
        with hosted([LESSON]) as (browser, host):
            return all(starting(browser, host))
    starts = tuple(compare or [""])
    names = [name for name in files.notebooks() if name.as_posix().startswith(starts)]
    if not names:
        sys.exit(f"No notebook's name starts with {' or '.join(starts)}.")
    with hosted(names) as (browser, host):
        return differences(browser, host, names)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--compare", nargs="*", metavar="START", help="of a name, such as 05 or solutions/ (all)"
    )
    sys.exit(not main(parser.parse_args().compare))
