"""A static host on loopback, and a notebook open on it, for the tests and the benchmark."""

import gzip
import io
import mimetypes
import os
import subprocess
import sys
import threading
import time
import zipfile
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

from nmcourse.site import live_folder

PATIENCE = 600  # seconds; only a failure waits this long
TYPES = {".mjs": "text/javascript", ".js": "text/javascript", ".wasm": "application/wasm"}
COMPRESSIBLE = {*TYPES, ".json", ".html", ".css"}
RELEASE = "e23f8eb"  # the first with a live site
RELEASED_EXPORT = """
import sys
from pathlib import Path
from nmteach.course.live import write_live
target, source, name, pyodide = map(Path, sys.argv[1:])
write_live(target, source, [name], str(pyodide))
"""
NOTEBOOK = "jupyterapp.shell.currentWidget"


@cache
def compressed(content):
    return gzip.compress(content, 6)


class Handler(BaseHTTPRequestHandler):
    """Serves a folder. As the browser's proxy it sees every request, and passes none on."""

    def do_GET(self):
        host, address = self.server, urlsplit(self.path)
        if address.netloc not in ("", urlsplit(host.url).netloc):
            return self.send_error(403)
        name = unquote(address.path).lstrip("/")
        path = (host.folder / name).resolve()
        if path.is_dir() and not address.path.endswith("/"):
            self.send_response(301)
            self.send_header("Location", f"{address.path}/?{address.query}")
            return self.end_headers()
        path = path / "index.html" if path.is_dir() else path
        while any(word in name for word in host.held):
            time.sleep(0.1)
        gone = any(word in name for word in host.gone)
        if gone or not (path.is_file() and path.is_relative_to(host.folder)):
            return self.send_error(404)
        body = content = path.read_bytes()
        self.send_response(200)
        if host.compress and path.suffix in COMPRESSIBLE:
            body = compressed(content)
            self.send_header("Content-Encoding", "gzip")
        kind = host.types.get(path.suffix) or mimetypes.guess_type(path)[0]
        self.send_header("Content-Type", kind or "application/octet-stream")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", f"max-age={host.max_age}")
        self.end_headers()
        host.sent.append((name, len(body), len(content)))
        if any(word in name for word in host.cut_short):
            body = body[: len(body) // 2]
        with suppress(ConnectionError):  # the page has closed
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serve(folder, *, compress=False, max_age=0):
    """Yield a host. Its `sent` lists each file's name, bytes sent and bytes before compression.

    Put part of a file's name in `held`, `cut_short` or `gone` to delay, cut off or refuse it.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as host:
        host.folder, host.compress, host.max_age = folder.resolve(), compress, max_age
        host.url = f"http://127.0.0.1:{host.server_port}/"
        host.sent, host.outside, host.types = [], [], dict(TYPES)
        host.held, host.cut_short, host.gone = [], [], []
        threading.Thread(target=host.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield host
        finally:
            host.held.clear()
            host.shutdown()


def unpack_release(folder):
    """Put the released project in `folder`, from git's history."""
    command = ["git", "archive", "--format=zip", RELEASE, "nmteach", "notebooks"]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, check=True)
    zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(folder)


def export_with_release(release, target, source, name, pyodide):
    """Make the live site of one notebook with the project that is unpacked in `release`."""
    command = [sys.executable, "-c", RELEASED_EXPORT, target, source, name, Path(pyodide).resolve()]
    subprocess.run(command, cwd=release, env=os.environ | {"PYTHONPATH": str(release)}, check=True)


def profile_options(host):
    proxy = {"server": host.url, "bypass": "<-loopback>"}
    return {"proxy": proxy, "viewport": {"width": 1280, "height": 900}}


def new_profile(browser, host):
    """A browser profile with an empty cache, from which nothing but `host` can be reached.

    What a page or a worker asks of any other host is added to `host.outside`.
    """

    def note(request):
        if not request.url.startswith((host.url, "blob:", "data:")):
            host.outside.append(request.url)

    profile = browser.new_context(**profile_options(host))
    profile.set_default_timeout(PATIENCE * 1000)
    profile.on("request", note)
    return profile


class Lite:
    """A notebook open on the exported site whose address is `site`."""

    def __init__(self, page, site, name, *, python=True):
        self.page, self.python = page, python
        page.goto(site + live_folder.link(name))
        self.wait()

    def reload(self):
        self.page.reload()
        self.wait()

    def wait(self):
        self.page.wait_for_function(f"window.jupyterapp && !!{NOTEBOOK}?.context?.isReady")
        if self.python:
            self.wait_for_kernel()

    def wait_for_kernel(self):
        self.page.evaluate(f"{NOTEBOOK}.sessionContext.ready")

    def command(self, name):
        self.page.evaluate("async (name) => { await jupyterapp.commands.execute(name); }", name)

    def cells(self):
        return self.page.evaluate(f"{NOTEBOOK}.model.toJSON().cells")

    def sources(self):
        return [cell["source"] for cell in self.cells()]

    def select(self, index, source=None):
        """Make a cell the active one, and replace its text if `source` is given."""
        script = f"""([index, source]) => {{
            const notebook = {NOTEBOOK}.content;
            notebook.activeCellIndex = index;
            notebook.deselectAll();
            notebook.activate();
            if (source) notebook.activeCell.model.sharedModel.setSource(source);
        }}"""
        self.page.evaluate(script, [index, source])

    def run(self, index, source=None):
        """Run a cell, after replacing its text if `source` is given, and return it."""
        self.select(index, source)
        self.command("notebook:run-cell")
        return self.cells()[index]

    def add(self, source):
        """Run `source` in a new last cell, and return that cell."""
        self.page.evaluate(f"void {NOTEBOOK}.model.sharedModel.addCell({{cell_type: 'code'}})")
        return self.run(len(self.cells()) - 1, source)

    def save(self):
        self.page.evaluate(f"{NOTEBOOK}.context.save()")

    def stored(self, name):
        """The text of each cell of a notebook in the browser's storage."""
        script = "(name) => jupyterapp.serviceManager.contents.get(name, { content: true })"
        return [cell["source"] for cell in self.page.evaluate(script, name)["content"]["cells"]]

    def run_all(self):
        """Run every cell, stopping at an error, and return the cells."""
        self.command("notebook:run-all-cells")
        return self.cells()


def printed(cell):
    """What a cell's outputs say in plain text, errors included."""
    parts = []
    for output in cell.get("outputs", []):
        if output["output_type"] == "error":
            parts.append(f"{output['ename']}: {output['evalue']}\n")
        elif output["output_type"] == "stream":
            parts.append("".join(output["text"]))
        elif "text/plain" in (forms := output["data"]):
            if not any("image/" in form or "jupyter.widget" in form for form in forms):
                parts.append("".join(forms["text/plain"]) + "\n")
    return "".join(parts)
