"""A site's live/ folder: what goes into it, what is withdrawn, and how pages link to it."""

import filecmp
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from urllib.parse import quote

from nmcourse import files, public
from nmcourse.companions import companions
from nmcourse.errors import CourseError, say
from nmcourse.listing import MARK
from nmcourse.side_by_side import uninterrupted
from nmcourse.site import render
from nmcourse.site.manifest import is_inside, remove_empty_folders

# Given a scratch folder whose files/ holds what to publish, it returns the folder that it built.
Builder = Callable[[Path], Path]

HEADING = "Each `nmteach export --live` replaces these files:"  # the first line of MARK


def link(name: Path | str) -> str:
    """The address that opens a notebook, relative to the root of the exported site."""
    return f"live/notebooks/index.html?path={quote(Path(name).as_posix())}"


def is_ours(target: Path) -> bool:
    return (target / MARK).is_file()


def check(target: Path, source: Path) -> None:
    """Stop if replacing `target` would destroy someone's files."""
    if os.path.lexists(target) and not is_ours(target):
        if not target.is_dir() or any(target.iterdir()):
            raise CourseError(f"{target} is not from an export; move it, or choose another folder")
    if source.resolve().is_relative_to(target.resolve()):
        raise CourseError(f"{source} is inside {target}, which an export replaces; move it out")


def write(target: Path, source: Path, names: list[Path], build: Builder) -> None:
    """Make `target` a site for the named notebooks of `source`, or leave it as it was."""
    check(target, source)
    target = target.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    # Beside the target, so that putting the site in place is a rename and cannot stop half-way.
    with tempfile.TemporaryDirectory(prefix=".live-", dir=target.parent) as scratch:
        work = Path(scratch)
        _gather(work / "files", source, names)
        site = build(work)
        files.write(site / MARK, "\n".join([HEADING, *_names_in(site), ""]).encode())
        for name in _added_by_hand(target):
            _carry_over(target / name, site / name)
        with uninterrupted():
            try:
                if target.exists():
                    target.rename(work / "earlier")
                site.rename(target)
            finally:
                if not target.exists() and (work / "earlier").exists():
                    (work / "earlier").rename(target)


def _carry_over(theirs: Path, place: Path) -> None:
    """Keep a file that someone added to the earlier site."""
    if not place.exists():
        place.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(theirs, place, follow_symlinks=False)
    elif not filecmp.cmp(theirs, place, shallow=False):
        raise CourseError(f"{theirs} is not from an export, which needs its name; move it away")


def _gather(folder: Path, source: Path, names: list[Path]) -> None:
    """Copy the notebooks and their files to `folder`."""
    notebooks = {name: files.read(source / name) for name in names}
    titles = {name: render.describe(name, notebook).title for name, notebook in notebooks.items()}
    for name, notebook in notebooks.items():
        files.write(folder / name, files.as_bytes(public.version(notebook, name, titles)))
    for name in companions(files.course(source), names):
        files.write(folder / name, (source / name).read_bytes())


def _names_in(folder: Path) -> list[str]:
    paths = [path for path in folder.rglob("*") if path.is_file()]
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def _added_by_hand(target: Path) -> set[str]:
    """Files that MARK does not list. An older MARK lists none, and claims the whole folder."""
    if not is_ours(target):
        return set()
    lines = (target / MARK).read_text("utf-8", "replace").splitlines()
    if HEADING not in lines:
        return set()
    return set(_names_in(target)) - {MARK, *lines}


def withdraw(target: Path, titles: Mapping[Path, str], beside: Collection[Path]) -> None:
    """Without building it again, cut a live site down to the notebooks in `titles` and `beside`."""
    withdrawn = _prune(target, Path(), {*titles, *beside})
    if withdrawn:
        say(f"Taken out of live/: {', '.join(withdrawn)}")
    left = {name: title for name, title in titles.items() if (target / "files" / name).is_file()}
    for name in left:
        before = files.read(target / "files" / name)
        after = public.version(before, name, left)
        if after != before:
            # A record is renewed, or a mended link would pass for a student's work.
            content = public.for_browser(after, with_record="nmteach_published" in after.metadata)
            files.write(target / "files" / name, content)


def _prune(target: Path, folder: Path, wanted: set[Path]) -> list[str]:
    """Delete the unwanted files that JupyterLite lists in a folder or below it. Name them."""
    path = target / "api" / "contents" / folder / "all.json"
    if not path.is_file():
        return []
    try:
        index = json.loads(path.read_bytes())
        items = {folder / Path(item["path"]).name: item for item in index["content"]}
    except (ValueError, KeyError, TypeError) as error:
        raise CourseError(f"{path} is damaged; export again with --live") from error
    withdrawn = []
    index["content"] = []
    for name, item in items.items():
        if name == folder or not is_inside(f"files/{name.as_posix()}", target):
            continue
        if item.get("type") == "directory":
            withdrawn += _prune(target, name, wanted)
            is_wanted = (path.parent / name.name / "all.json").exists()
        else:
            is_wanted = name in wanted
            if not is_wanted:
                _delete(target, f"files/{name.as_posix()}")
                _delete(target, f"openings/{name.as_posix()}.html")
                withdrawn.append(name.as_posix())
        if is_wanted:
            index["content"].append(item)
    if not index["content"] and folder != Path():
        _delete(target, path.relative_to(target).as_posix())
    elif len(index["content"]) < len(items):
        files.write(path, json.dumps(index, indent=2).encode())
    return withdrawn


def _delete(target: Path, name: str) -> None:
    """Delete a file, and its line in MARK: even the name of an exam may be a secret."""
    if is_inside(name, target) and (target / name).is_file():
        (target / name).unlink()
        remove_empty_folders((target / name).parent, target)
        lines = (target / MARK).read_bytes().splitlines(keepends=True)
        others = [line for line in lines if line.rstrip(b"\r\n") != name.encode()]
        files.write(target / MARK, b"".join(others))
