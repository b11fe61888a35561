"""Notebooks as the public gets them: in a copy, as a download, or in the live site."""

import io
import json
import zipfile
from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from nmcourse import files
from nmcourse.links import Mender

# Only metadata that is known to be harmless is kept: editors store names, IDs and paths there.
NOTEBOOK_KEYS = {"nmteach", "nmteach_published", "rise", "celltoolbar"}
CELL_KEYS = {
    *("nmteach", "alt", "tags", "slideshow", "nbgrader", "format", "raw_mimetype"),
    *("jupyter", "collapsed", "scrolled", "cellView", "editable", "deletable", "trusted"),
}


def _only(keys: set[str], metadata: NotebookNode) -> dict:
    return {key: value for key, value in metadata.items() if key in keys}


def version(notebook: NotebookNode, name: Path, titles: Mapping[Path, str]) -> NotebookNode:
    """A copy with no personal metadata, that links only to the notebooks in `titles`."""
    notebook = deepcopy(notebook)
    notebook.metadata = nbformat.from_dict(_only(NOTEBOOK_KEYS, notebook.metadata) | files.KERNEL)
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict(_only(CELL_KEYS, cell.metadata))
    Mender(name, titles).mend(notebook)
    return notebook


def for_browser(notebook: NotebookNode, *, with_record: bool = True) -> bytes:
    """A notebook as the live site serves it. This records its published text in its metadata.

    By that record, live/static/editions.js tells a student's work from a lecturer's revisions.
    """
    if with_record:
        notebook.metadata.nmteach_published = [(cell.id, cell.source) for cell in notebook.cells]
    # Not nbformat.writes: JupyterLite would show commas between the lines that it splits.
    return json.dumps(notebook).encode()


def download(
    notebook: NotebookNode, name: Path, folder: Path, beside: list[Path]
) -> tuple[bytes, str]:
    """The content and name of a download: the notebook, or a ZIP file of it and its files."""
    content = files.as_bytes(files.without_outputs(notebook))
    if not beside:
        return content, name.name
    members = {name: content} | {path: (folder / path).read_bytes() for path in beside}
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for path, member in members.items():
            # A ZipInfo has a fixed date, so that the same files always give the same download.
            archive.writestr(zipfile.ZipInfo(path.as_posix()), member, zipfile.ZIP_DEFLATED)
    return packed.getvalue(), f"{name.stem}.zip"
