"""The browser's packages: compiled ones from Pyodide, and the rest packed from this installation.

Packing keeps the widget libraries at the versions of their JavaScript, which comes from here too.

JupyterLite's `lock` add-on does not serve. It has uv resolve and download the packages, so an
export would need a package index. It takes each wheel whole, and has no step at which to add
bytecode. Given part of a distribution, it turns to Pyodide's own host for the rest.
"""

import io
import json
import re
import sys
import zipfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from nmcourse import files
from nmcourse.errors import CourseError, warn
from nmcourse.live import bundles, bytecode, pyodide

PACKAGE = Path(__file__).parents[2] / "nmteach"
# SciPy is on every site, but nothing depends on it: a browser loads it when a cell imports it.
FROM_PYODIDE = ("matplotlib", "micropip", "numpy", "scipy")
NEEDS = {
    "nmteach": ["anywidget", "matplotlib", "numpy"],
    "piplite": ["micropip"],
    "pyodide-kernel": ["comm", "ipython"],
    "ipykernel": ["pyodide-kernel"],
}
# A terminal's prompt, JavaScript that the site has already, and a completer that is slow to load.
LEFT_OUT = {"prompt-toolkit", "jupyterlab-widgets", "widgetsnbextension", "jedi"}
BROWSER = {"sys_platform": "emscripten", "platform_system": "Emscripten", "os_name": "posix"}
BROWSER |= {"python_version": pyodide.PYTHON, "python_full_version": f"{pyodide.PYTHON}.0"}
STARTUP = "nmteach_startup.py"
SITE_PACKAGES = f"/lib/python{pyodide.PYTHON}/site-packages"
STANDARD_LIBRARY = f"/lib/python{pyodide.PYTHON.replace('.', '')}.zip"


def collect(source: str, kernel_wheels: Path, imported: set[str]) -> tuple[dict, dict[str, bytes]]:
    """The lock of the browser's packages, and their files and the runtime's, by name."""
    own: pyodide.Packages = {}
    contents = {}
    waiting = list(NEEDS)
    while waiting:
        name = waiting.pop()
        if name in own or name in FROM_PYODIDE:
            continue
        module = name.replace("-", "_")
        if path := max(kernel_wheels.glob(f"{module}-*.whl"), default=None):
            version, content = path.name.split("-")[1], path.read_bytes()
        else:
            version, content = distribution(name).version, pack(name)
        members = zipfile.ZipFile(io.BytesIO(content)).namelist()
        own[name] = {
            "name": name,
            "version": version,
            "file_name": f"{module}-{version}-py3-none-any.whl",
            "imports": sorted({re.split(r"[/.-]", member)[0] for member in members}),
            "depends": NEEDS.get(name) or _needs(name),
            "install_dir": "site",
            "package_type": "package",
        }
        contents[own[name]["file_name"]] = content
        waiting += own[name]["depends"]
    lock, fetched = pyodide.fetch(source, FROM_PYODIDE, imported, own)
    return lock, contents | fetched


def write_runtime(
    folder: Path, source: str, kernel_wheels: Path, imported: set[str], python: str | None
) -> dict[str, Any]:
    """Put Pyodide and its packages in `folder`. Return the options with which to load it.

    `python`, if there is one, is of the browser's version, and makes bytecode.
    """
    lock, contents = collect(source, kernel_wheels, imported)
    packages = lock["packages"]
    offered = (entry["imports"] for entry in packages.values())
    if lacking := sorted(imported.difference(sys.stdlib_module_names, *offered)):
        warn(f"the browser cannot import {', '.join(lacking)}")
    # Pyodide's lock still lists pytz, which matplotlib does not import.
    needs = packages["matplotlib"]["depends"]
    packages["matplotlib"]["depends"] = [name for name in needs if name != "pytz"]

    if python:
        contents = _with_bytecode(contents, python)

    first = pyodide.with_needs(packages, NEEDS)  # what every notebook starts with
    bundled = []
    for name, entry in first.items():
        content = bundles.from_wheel(contents.pop(entry["file_name"]))
        bundled.append(f"{name}-{pyodide.sha256(content)[:8]}.bundle")
        files.write(folder / bundled[-1], content)
    lock["packages"] = _without(packages, first)  # Pyodide loads these when a cell imports them
    for entry in lock["packages"].values():
        content = contents.pop(entry["file_name"])
        entry["sha256"] = pyodide.sha256(content)
        entry["file_name"] = _with_hash(entry["file_name"], entry["sha256"])
        files.write(folder / entry["file_name"], content)
    for name, content in contents.items():
        # Some hosts, and Python's own on some Windows machines, would send .mjs as plain text.
        files.write(folder / name.replace(".mjs", ".js"), content)

    content = json.dumps(lock).encode()
    files.write(folder / pyodide.LOCK, content)
    return {
        "lockFileURL": f"{folder.name}/{pyodide.LOCK}?{pyodide.sha256(content)[:8]}",
        "bundles": bundled,
        "sitePackages": SITE_PACKAGES,
        # The kernel installs any of its needs that are not named here, and it counts jedi as one.
        "packages": [*first, "jedi"],
        "env": {"PYTHONSTARTUP": f"{SITE_PACKAGES}/{STARTUP}"},
    }


def _with_bytecode(contents: dict[str, bytes], python: str) -> dict[str, bytes]:
    modules = bytecode.first_modules()
    compiled = {}
    for name, content in contents.items():
        if name.endswith(".whl"):
            compiled[name] = bytecode.add(content, python, modules, SITE_PACKAGES)
        elif name.endswith(".zip"):
            compiled[name] = bytecode.add(content, python, modules, STANDARD_LIBRARY)
    return contents | compiled


def _without(packages: pyodide.Packages, others: pyodide.Packages) -> pyodide.Packages:
    """The packages that are not among the `others`, with no mention of those."""
    left = {}
    for name, entry in packages.items():
        if name not in others:
            needs = [need for need in entry["depends"] if canonicalize_name(need) not in others]
            left[name] = entry | {"depends": needs}
    return left


def _with_hash(name: str, digest: str) -> str:
    """A wheel's name with a hash as its build tag, so that a browser cannot mix two exports."""
    if not name.endswith(".whl"):
        return name
    package, version, *tags = name.split("-")
    return "-".join([package, version, f"0{digest[:8]}", *tags[-3:]])


def _needs(name: str) -> list[str]:
    wanted = map(Requirement, distribution(name).requires or [])
    needs = (r.name for r in wanted if not r.marker or r.marker.evaluate(BROWSER))
    return sorted(set(map(canonicalize_name, needs)) - LEFT_OUT)


def pack(name: str) -> bytes:
    """A wheel of an installed package, without compiled code or what only a desktop uses."""
    installed = distribution(name)
    info = f"{name.replace('-', '_')}-{installed.version}.dist-info"
    unused = {"..", "__pycache__", "tests", "labextension", "nbextension"}
    members = {}
    if name == "nmteach":  # an editable install lists none of its files
        paths = {path.relative_to(PACKAGE.parent): path for path in PACKAGE.rglob("[!.]*")}
        paths[Path("nmteach_kernel.py")] = Path(__file__).with_name("browser_kernel.py")
        members[STARTUP] = b"__import__('nmteach_kernel')  # this leaves no name behind\n"
        unused |= {"cli.py", "__main__.py"}
    elif installed.files:
        paths = {Path(file): Path(file.locate()) for file in installed.files}
    else:
        raise CourseError(f"{name} has no list of its files; install it with pip")
    for member, path in paths.items():
        if member.parts[0].endswith(".dist-info"):
            if member.name.startswith(("LICEN", "COPYING", "entry_points")):
                members[f"{info}/{member.name}"] = path.read_bytes()
        elif unused.isdisjoint(member.parts) and member.suffix not in (".so", ".pyd", ".pyi"):
            if path.is_file():
                members[member.as_posix()] = path.read_bytes()
    metadata = f"Metadata-Version: 2.1\nName: {name}\nVersion: {installed.version}\n"
    members[f"{info}/METADATA"] = metadata.encode()
    members[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    record = "".join(f"{listed},,\n" for listed in sorted([*members, f"{info}/RECORD"]))
    members[f"{info}/RECORD"] = record.encode()
    wheel = io.BytesIO()
    with zipfile.ZipFile(wheel, "w") as archive:
        for listed, content in sorted(members.items()):
            # A bare ZipInfo has a fixed date, so the same files make the same wheel.
            archive.writestr(zipfile.ZipInfo(listed), content, zipfile.ZIP_DEFLATED)
    return wheel.getvalue()
