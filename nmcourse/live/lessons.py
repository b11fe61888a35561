"""Make a folder's notebooks ready for the browser."""

from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from nmcourse import files, kernel, listing, public
from nmcourse.companions import imports


def libraries(paths: Iterable[Path]) -> set[str]:
    """What these notebooks and modules import, apart from one another."""
    code, own = [], set()
    for path in paths:
        if path.suffix == ".ipynb":
            code += [cell.source for cell in _code_cells(files.read(path))]
        elif path.suffix == ".py":
            code.append(path.read_text("utf-8", errors="replace"))
            own.add(path.stem)
    return imports("\n".join(code)) - own


def rewrite(folder: Path) -> None:
    """Clear the lessons' outputs, and write each notebook in the form that the browser needs."""
    for path in folder.rglob("*.ipynb"):
        notebook = files.read(path)
        if _is_lesson(path.relative_to(folder)):
            notebook = files.without_outputs(notebook)
            for cell in _code_cells(notebook):
                cell.metadata.trusted = True  # it has no output; this spares a warning label
        if notebook.nbformat_minor < 5:  # from before cells had ids
            notebook.nbformat_minor = 5
            for number, cell in enumerate(notebook.cells):
                cell.id = f"cell-{number}"
        files.write(path, public.for_browser(notebook))


def openings(folder: Path) -> dict[Path, str]:
    """For each lesson whose first cell of code shows one of our widgets, that widget as HTML."""
    found = {}
    for parent in sorted({path.parent for path in folder.rglob("*.ipynb")}):
        codes = {}
        for path in sorted(parent.glob("*.ipynb")):
            cells = _code_cells(files.read(path))
            if _is_lesson(path.relative_to(folder)) and cells and "widgets." in cells[0].source:
                codes[path.relative_to(folder)] = cells[0].source
        if not codes:
            continue
        for name, cell in zip(codes, _run(parent, codes.values()), strict=True):
            for output in cell.outputs:
                html = output.get("data", {}).get("text/html", "")
                if "data-nm-packed" in html:
                    found[name] = html
    return found


def _run(folder: Path, codes: Iterable[str]) -> list[nbformat.NotebookNode]:
    """Run cells from several lessons on one kernel, since starting it takes longer than they do."""
    cells = []
    for code in codes:
        cells.append(new_code_cell("%reset -f"))
        cells.append(new_code_cell(code, metadata={"tags": ["raises-exception"]}))
    path = folder / ".openings.ipynb"
    files.write(path, files.as_bytes(new_notebook(cells=cells)))
    try:
        return kernel.execute(path, export=True).cells[1::2]
    finally:
        path.unlink()


def _is_lesson(name: Path) -> bool:
    return listing.kind(name) == "lessons"


def _code_cells(notebook: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]
