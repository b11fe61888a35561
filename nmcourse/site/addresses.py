"""Point a notebook's links and pictures at their places in the site."""

import base64
import os
import posixpath
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit, urlunsplit

from bs4 import BeautifulSoup, Tag

from nmcourse.site import pictures
from nmcourse.site.assets import Assets
from nmcourse.site.plan import HANDOUT, INDEX

ATTRIBUTES = ("href", "src", "poster", "data")  # those that hold an address
_INLINE_PICTURE = re.compile(r"data:(image/[\w+]+);base64,([\w+/=\s]+)")
_NO_FILE = re.compile(r"(?!attachment:|file:)[a-z][\w+.-]+:|//|#|$", re.IGNORECASE)
_HOST = r"(?:https?:)?//([\w.:-]+)"
_LOADED_BY_STYLE = re.compile(rf"""(?:url\(|@import)\s*["']?{_HOST}""")
_LOADED_BY_SCRIPT = re.compile(
    rf"""(?:\bfrom|\bimport|\bfetch|\.src\s*=)[\s(]*["'`]{_HOST}"""
    rf"""|["'`]{_HOST}/[^"'`\s]*\.(?:m?js|css|json)\b"""
)

Warn = Callable[[str], None]


@dataclass
class Addresses:
    """For one notebook. The files that it uses go to `assets`."""

    name: Path  # within the course, as solutions/01_x.ipynb
    folder: Path  # where it ran
    pages: Collection[Path]  # the notebooks that have a page in the site
    assets: Assets
    linked: set[Path] = field(default_factory=set)  # each such file, from the course's folder

    @property
    def root(self) -> str:
        """The way from the notebook's page to the site's root."""
        return "../" * (len(self.name.parts) - 1)

    def redirect(self, tree: BeautifulSoup, attachments: dict[str, Any], warn: Warn) -> None:
        for host in _other_hosts(tree):
            warn(f"the page will ask {host} for a file, which needs the network")
        for attribute in ATTRIBUTES:
            for tag in tree.select(f"[{attribute}]"):
                address = self._in_site(str(tag[attribute]), attachments, warn)
                if address is not None:
                    tag[attribute] = address
                else:
                    _disconnect(tag, attribute)

    def _in_site(self, address: str, attachments: dict[str, Any], warn: Warn) -> str | None:
        """The address to use from the notebook's page, or None if the site has no such thing."""
        if inline := _INLINE_PICTURE.fullmatch(address):
            content = base64.b64decode(inline[2] + "==")
            return self.root + pictures.store(self.assets, inline[1], content)
        is_stored = unquote(address).removeprefix(self.root) in self.assets.contents
        if is_stored or _NO_FILE.match(address):
            return address
        url = urlsplit(address)
        if url.scheme == "attachment":
            return self._attachment(unquote(url.path), attachments, warn)
        path = self._file(unquote(url.path), warn)
        if path is None:
            return None
        return urlunsplit(("", "", path, url.query, url.fragment))

    def _attachment(self, name: str, attachments: dict[str, Any], warn: Warn) -> str | None:
        if not attachments.get(name):
            warn(f"there is no attachment {name}")
            return None
        kind, data = next(iter(attachments[name].items()))
        return self.root + pictures.store(self.assets, kind, pictures.decode(data))

    def _file(self, path: str, warn: Warn) -> str | None:
        target = posixpath.normpath(posixpath.join(self.name.parent.as_posix(), path))
        file = self.folder / path
        if Path(target) in self.pages:
            return quote(path.removesuffix(".ipynb")) + ".html"
        its_notebook = Path(re.sub(r"(\.slides)?\.html$", ".ipynb", target))
        if target in (INDEX, HANDOUT) or its_notebook in self.pages:
            return quote(path)
        if os.path.isabs(path) or not os.path.isfile(file):  # JupyterLab would not serve it either
            warn(f"there is no file {path}")
            return None
        if file.suffix == ".ipynb":  # a lesson that was left out
            return None
        self.linked.add(Path(target))
        return self.root + self.assets.add(file.read_bytes(), file.name)


def _disconnect(tag: Tag, attribute: str) -> None:
    """A link to nowhere becomes plain text, and a missing picture its description."""
    if tag.name == "img":
        name = unquote(str(tag[attribute])).removeprefix("attachment:")
        tag.replace_with(f"[missing picture: {tag.get('alt') or name}]")
    else:
        del tag[attribute]


def _other_hosts(tree: BeautifulSoup) -> list[str]:
    """The hosts that a browser would load something from, as far as the HTML shows them."""
    hosts = []
    for tag in tree.find_all():
        for attribute in ("src", "srcset", "poster", "data", "href", "xlink:href"):
            waits_for_a_click = tag.name in ("a", "area")
            if not waits_for_a_click and (found := re.match(_HOST, str(tag.get(attribute)))):
                hosts.append(found[1])
        style = tag.string if tag.name == "style" else tag.get("style")
        hosts += _LOADED_BY_STYLE.findall(str(style))
        if tag.name == "script":
            hosts += [one or other for one, other in _LOADED_BY_SCRIPT.findall(str(tag.string))]
    return sorted(set(hosts))
