"""Write a course as web pages and slides that load nothing from the network."""

import re
import threading
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode, v4

from nmcourse import companions, errors, files, kernel, listing, public, settings
from nmcourse.errors import say, warn
from nmcourse.links import Mender
from nmcourse.listing import Listing
from nmcourse.scratch import Scratch, scratch_for
from nmcourse.side_by_side import side_by_side, uninterrupted
from nmcourse.site import live_folder, plan, render
from nmcourse.site.addresses import Addresses
from nmcourse.site.assets import Assets
from nmcourse.site.cells import Cell, Converter

__all__: list[str] = []

NEUTRAL_TITLE = "Course notes"


def write_course(
    directory: Path,
    numbers: list[int] | None = None,
    source: Path | None = None,
    live: live_folder.Builder | None = None,
    jobs: int | None = None,
) -> None:
    """Run the notebooks in `source`, or the numbered lessons among them, and write them out."""
    errors.warned.clear()
    course = files.course(source)
    for line in files.remarks(course):
        say(line)
    settings.warn_if_part_of_a_course(course.folder)
    if course.folder.resolve().is_relative_to(directory.resolve()):
        warn(f"{directory} holds the course itself: to upload it would publish what is held back")
    planned = plan.make(directory, course, numbers)
    live_site = directory / "live"
    if live:
        live_folder.check(live_site, course.folder)
    for library in ("reveal.js", "mathjax.js"):
        Assets().shared(library)  # if one is missing, say so before the long wait

    # Everything is made before anything is written, so that a failure leaves a site as it was.
    maker = _Maker(planned)
    has_live = live is not None or live_folder.is_ours(live_site)
    for name, entry in maker.entries.items():
        if live or (live_site / "files" / name).is_file():
            entry.live = live_folder.link(name)
    contents = maker.make_site(jobs, has_live)

    beside = sorted({file for found in planned.beside.values() for file in found})
    if live:
        live_folder.write(live_site, course.folder, list(planned.beside), live)
    with uninterrupted():
        if has_live and not live:
            live_folder.withdraw(live_site, maker.titles, beside)
            say("The notebooks in live/ are not renewed; --live renews them.")
        _publish(planned, contents)
    companions.report(course, sorted({*beside, *maker.linked}))
    _say_done(directory, has_live)


def _publish(planned: plan.Plan, contents: dict[str, bytes]) -> None:
    record = planned.earlier
    carried = {
        name.as_posix(): record.notebooks.get(name.as_posix(), []) for name in planned.beside
    }
    for name in planned.to_run:
        carried[name.as_posix()] = [file.as_posix() for file in planned.beside[name]]
    record.notebooks = carried
    record.publish(contents, kept=[page for name in planned.beside for page in plan.pages_of(name)])


def _say_done(directory: Path, has_live: bool) -> None:
    warnings = f", with warnings: {len(errors.warned)}" if errors.warned else ""
    say(f"Done{warnings}. Open {directory / plan.INDEX}")
    if has_live:
        say("The live site needs a web server. To try it at http://127.0.0.1:8000, run")
        say(f'  python -m http.server -b 127.0.0.1 --directory "{directory}"')


def _front_page(course: Listing, ours: set[Path]) -> settings.Settings:
    """A course's title, author and introduction. Copies of ours once came without course.toml."""
    lessons = [name for name in course.notebooks if listing.kind(name) == "lessons"]
    is_copy = len(ours.intersection(lessons)) > len(lessons) / 2
    if is_copy and not (course.folder / settings.NAME).exists():
        return settings.read(files.LESSONS)
    return replace(course.settings, title=course.settings.title or NEUTRAL_TITLE)


class _Maker:
    """Makes a site's pages and assets, in memory."""

    def __init__(self, planned: plan.Plan) -> None:
        self.plan = planned
        self.course = planned.course
        self.site = planned.earlier.site
        self.stored = {name: files.read(self.course.folder / name) for name in planned.beside}
        self.entries = {name: render.describe(name, self.stored[name]) for name in self.stored}
        self.titles = {name: entry.title for name, entry in self.entries.items()}
        self.ours = set(listing.survey(files.LESSONS).notebooks)
        self.assets = Assets()
        self.linked: set[Path] = set()  # files that pages show or link to, in the course or not
        self.converting = threading.Lock()  # the Markdown and HTML libraries expect one thread

    def make_site(self, jobs: int | None, has_live: bool) -> dict[str, bytes]:
        """Each file's content, by its name in the site."""
        entries = list(self.entries.values())
        site = render.Site(_front_page(self.course, self.ours), entries, self.assets)
        intro = self._intro(site.course.intro)
        to_run = self.plan.to_run
        pages: dict[str, bytes] = {}
        for name, cells in zip(to_run, side_by_side(self._run, to_run, jobs), strict=True):
            entry = self.entries[name]
            entry.thumbnail = render.thumbnail(cells)
            entry.download = self._download(name)
            pages |= site.documents(entry, cells)
        for name in self.entries.keys() - to_run:
            self.entries[name].thumbnail = _thumbnail_of(self.site / plan.pages_of(name)[0])
        if self.plan.has_handout:
            lessons = [plan.pages_of(entry.name)[0] for entry in entries if entry.kind == "lessons"]
            pages[plan.HANDOUT] = site.handout(
                {Path(page): pages.get(page) or (self.site / page).read_bytes() for page in lessons}
            )
        pages[plan.INDEX] = site.index(intro, has_handout=self.plan.has_handout, has_live=has_live)
        return self.assets.contents | pages

    def _run(self, name: Path) -> list[Cell]:
        to_run, path = self.plan.to_run, self.course.folder / name
        say(f"[{to_run.index(name) + 1}/{len(to_run)}] running {name.as_posix()}")
        with kernel.scratch_folder(path) as scratch:
            fresh = kernel.execute(path, export=True, folder=scratch.folder)
            with self.converting:
                cells, warnings = self._convert(name, fresh, self.stored[name], scratch)
        for warning in warnings:
            warn(warning)
        return cells

    def _intro(self, text: str) -> str:
        """The introduction is converted as a cell would be, so that its links and pictures work."""
        if not text:
            return ""
        name = Path("index.ipynb")
        notebook = v4.new_notebook(cells=[v4.new_markdown_cell(text)])
        with scratch_for(self.course.folder, "", text) as scratch:
            cells, warnings = self._convert(name, notebook, notebook, scratch)
        for warning in warnings:
            warn(warning.replace(f"{name}, cell 1", f"{settings.NAME}, intro"))
        return "".join(cell.prose for cell in cells)

    def _convert(
        self, name: Path, fresh: NotebookNode, stored: NotebookNode, scratch: Scratch
    ) -> tuple[list[Cell], list[str]]:
        # A cell may read a file that is held back, but a link to one must not publish it.
        for file in self.course.private_files():
            scratch.remove(file)
        mender = Mender(name, self.titles)
        mender.mend(fresh)
        # A link to a notebook that was held back, or cut from our course, is no slip.
        known = {*self.course.notebooks, *self.course.held_back, *self.ours}
        warnings = [
            f"{name.as_posix()}, cell {number}: there is no file {target.as_posix()}"
            for number, target in mender.gone
            if target not in known
        ]
        addresses = Addresses(name, scratch.folder, list(self.titles), self.assets)
        converter = Converter(addresses)
        cells = converter.convert(fresh, stored)
        self.linked |= addresses.linked
        return cells, warnings + converter.warnings

    def _download(self, name: Path) -> str:
        notebook = public.version(self.stored[name], name, self.titles)
        beside = self.plan.beside[name]
        return self.assets.add(*public.download(notebook, name, self.course.folder, beside))


def _thumbnail_of(page: Path) -> str | None:
    found = re.search(rb'<meta name="thumbnail" content="([^"]+)">', page.read_bytes())
    return found[1].decode() if found else None
