"""Runs in the browser, as its kernel starts: limits a cell's output, and names a failed download.

wheels.py packs this file on its own, so it can import nothing from nmcourse.
"""

import importlib
import os
import time
from typing import Any

import matplotlib
from IPython import get_ipython
from pyodide_js import loadPackagesFromImports  # type: ignore[import-not-found]
from pyodide_kernel.comm import Comm  # type: ignore[import-not-found]
from pyodide_kernel.display import LiteStream  # type: ignore[import-not-found]

# The page falls behind a loop that prints, and would freeze. These are the limits for one cell.
MOST_CHARACTERS = 200_000
MOST_MESSAGES = 1000  # a display is one, and so is a print with flush=True
MOST_WIDGETS = 3000  # an ordinary widget's layout and style are widgets too
PROMPT_WRITES = 200  # later text is gathered, and sent in one piece after each PAUSE
PAUSE = 0.25
PROMPT_CHANGES = 1000  # each later change to a widget, such as a progress bar, waits a MOMENT
MOMENT = 0.002
FRAME = 0.05  # seconds left to the page each time that a cell redraws its output

TOO_MUCH = "This cell's output is too long for a browser to show. Does one of its loops never end?"
DOWNLOAD_FAILED = (
    "The download of a library that this cell imports failed. "
    "Check your connection, and run the cell again."
)

shell: Any = get_ipython()
plain_write = LiteStream.write
plain_publish = shell.display_pub.publish
plain_clear = shell.display_pub.clear_output
plain_tell_widget = Comm.publish_msg
plain_run = shell.kernel.run


class TooMuchOutput(KeyboardInterrupt):
    """Stops a cell as an interrupt does, so that `except Exception` lets it pass."""

    def _render_traceback_(self) -> list[str]:
        return ["The cell was stopped. Your variables are kept."]


class Output:
    """What the cell or the widget that is running has shown so far."""

    def __init__(self, request: Any) -> None:
        self.request = request
        self.characters = self.messages = self.writes = 0
        self.widgets = self.changes = 0
        self.stream: Any = None
        self.gathered = ""
        self.last_sent = 0.0
        self.full = False

    def write(self, stream: Any, text: str) -> None:
        if stream is not self.stream:
            self.flush()
            self.stream = stream
        if self.full:
            return
        self.gathered += text[: MOST_CHARACTERS - self.characters]
        self.characters += len(text)
        self.writes += 1
        is_due = text.endswith("\n") and time.monotonic() > self.last_sent + PAUSE
        if self.characters > MOST_CHARACTERS:
            self.stop()
        elif self.writes <= PROMPT_WRITES or is_due:
            self.send()

    def flush(self) -> None:
        if self.gathered:
            self.send()
            self.count_message()

    def send(self) -> None:
        if self.gathered:
            plain_write(self.stream, self.gathered)
        self.gathered = ""
        self.last_sent = time.monotonic()

    def count_message(self) -> None:
        self.messages += 1
        if self.messages > MOST_MESSAGES and not self.full:
            self.stop()

    def count_change(self, is_new: bool) -> None:
        self.changes += 1
        if self.changes > PROMPT_CHANGES:
            time.sleep(MOMENT)
        if is_new:
            self.widgets += 1
        if self.widgets > MOST_WIDGETS and not self.full:
            self.stop()

    def stop(self) -> None:
        """This raises only once, since IPython may write while it handles the exception."""
        self.send()
        self.full = True
        plain_publish({"text/plain": TOO_MUCH}, {})
        raise TooMuchOutput


_output = Output(None)


def output(afresh: bool = False) -> Output:
    """Each request from the page begins with nothing shown."""
    global _output
    request = getattr(shell.kernel, "_parent_header", None)
    if afresh or request is not _output.request:
        _output = Output(request)
    return _output


def write(stream: Any, text: str) -> None:
    output().write(stream, text)


def flush(stream: Any = None) -> None:
    output().flush()


def publish(*args: Any, update: bool = False, **options: Any) -> None:
    flush()
    if update:
        time.sleep(FRAME)
    else:
        output().count_message()
    if not output().full:
        plain_publish(*args, update=update, **options)


def clear_output(wait: bool = False) -> None:
    output().send()
    time.sleep(FRAME)
    output(afresh=True)
    plain_clear(wait)


def tell_widget(comm: Any, kind: str, *args: Any, **options: Any) -> None:
    output().count_change(is_new=kind == "comm_open")
    plain_tell_widget(comm, kind, *args, **options)


def read_matplotlibrc() -> None:
    """Before the first cell. matplotlib was imported when the notebook's folder was not there."""
    shell.events.unregister("pre_execute", read_matplotlibrc)
    if os.path.exists("matplotlibrc"):
        matplotlib.rc_file("matplotlibrc", use_default_template=False)


async def run(code: str) -> Any:
    """The kernel would ignore a failed download, and the import would then find no module."""
    problems: list[str] = []
    await loadPackagesFromImports(code, errorCallback=problems.append)
    if not problems:
        return await plain_run(code)
    return {
        "status": "error",
        "ename": "ConnectionError",
        "evalue": DOWNLOAD_FAILED,
        "traceback": [DOWNLOAD_FAILED, *problems],
    }


LiteStream.write = write
LiteStream.flush = flush
shell.events.register("pre_execute", read_matplotlibrc)
shell.events.register("post_execute", flush)
shell.display_pub.publish = publish
shell.display_pub.clear_output = clear_output
Comm.publish_msg = tell_widget
shell.kernel.run = run
shell.Completer.use_jedi = False

# The slow imports happen while the student reads the first paragraph.
importlib.import_module("matplotlib.pyplot")
importlib.import_module("nmteach.widgets")
