"""Building the live site, from a tiny stand-in for Pyodide."""

import io
import json
import subprocess
import zipfile
import zlib
from pathlib import Path

import nbformat
import pytest
from jupyter_lite import serve
from needs import unavailable

from nmcourse import files
from nmcourse.errors import CourseError
from nmcourse.live import build as live
from nmcourse.live import bundles, bytecode, pyodide, wheels
from nmcourse.site import live_folder

NEEDS = {"matplotlib": ["NumPy"], "scipy": ["numpy"], "pandas": ["py_tz"]}
NAMES = ["matplotlib", "micropip", "numpy", "scipy", "pandas", "py-tz", "sympy"]


def wheel_name(name):
    return f"{name.replace('-', '_')}-1-py3-none-any.whl"


def wheel(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return content.getvalue()


FAULTY = [pyodide.LOCK, *pyodide.CORE, wheel_name("numpy")]


def fill(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name, encoding="utf-8")


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.fixture
def fake(tmp_path):
    folder = tmp_path / "fake"
    for name in NAMES:
        files.write(folder / wheel_name(name), wheel({f"{name}/__init__.py": ""}))
    packages = {
        name: {
            "file_name": wheel_name(name),
            "sha256": pyodide.sha256((folder / wheel_name(name)).read_bytes()),
            "depends": NEEDS.get(name, []),
            "imports": [name],
        }
        for name in NAMES
    }
    lock = {"info": {"python": "3.14.0"}, "packages": packages}
    (folder / pyodide.LOCK).write_text(json.dumps(lock))
    (folder / "pyodide.mjs").write_text("const load = () => {}; export{load};")
    (folder / "pyodide.asm.mjs").write_text("const make = () => {}; export default make;")
    (folder / "pyodide.asm.wasm").write_bytes(b"\0asm\1\0\0\0" + b"\0\x82\1" + b"x" * 130)
    with zipfile.ZipFile(folder / "python_stdlib.zip", "w") as archive:
        archive.writestr("os.py", "pass\n" * 100)
    return folder


@pytest.fixture
def course(tmp_path):
    """A lecturer's folder, and the names of its notebooks."""
    names = [Path("week 1.ipynb"), Path("solutions/week 1.ipynb"), Path("lectures/talk.ipynb")]
    output = nbformat.v4.new_output("stream", text="stored\ntext")
    code = "import os, pandas as pd, IPython, absent\npd.read_csv('readings.csv')"
    cell = nbformat.v4.new_code_cell(code, outputs=[output])
    fill(tmp_path / "course", [*map(str, names), "readings.csv"])
    for name in names:
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "course" / name)
    return tmp_path / "course", names


def fetch(source, imported=()):
    return pyodide.fetch(str(source), ["matplotlib"], set(imported), {})


def test_only_what_is_wanted_or_imported_is_taken(fake):
    lock, taken = fetch(fake, ["pandas", "os"])
    assert list(lock["packages"]) == ["matplotlib", "numpy", "pandas", "py-tz"]
    expected = {*pyodide.CORE, *map(wheel_name, lock["packages"])}
    assert taken == {name: (fake / name).read_bytes() for name in expected}


def test_downloads_are_cached_and_a_spoilt_cache_is_mended(fake, tmp_path):
    with serve(fake) as host:
        first = fetch(host.url)
        host.sent.clear()
        next((tmp_path / "cache").rglob("numpy*.whl")).write_text("spoilt")
        second = fetch(host.url)
        assert [name for name, *_ in host.sent] == [pyodide.LOCK, wheel_name("numpy")]
        host.folder = tmp_path / "gone"
        third = fetch(host.url)
    assert first == second == third


def test_downloads_have_certificates_where_the_system_has_none(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "none"))
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    assert len(pyodide._certificates().get_ca_certs()) > 50


@pytest.mark.parametrize("name", FAULTY)
@pytest.mark.parametrize("fault", ["missing", "connection drops", "half a file", "an error page"])
def test_a_bad_download_is_named_and_not_kept(fake, tmp_path, name, fault):
    sound = (fake / name).read_bytes()
    with serve(fake) as host:
        if fault == "missing":
            (fake / name).unlink()
        elif fault == "connection drops":
            host.cut_short.append(name)
        else:
            page = b"<html>Please sign in</html>"
            (fake / name).write_bytes(sound[: len(sound) // 2] if fault == "half a file" else page)
        with pytest.raises(CourseError, match=f"{name} from {host.url}"):
            fetch(host.url)
    assert not list((tmp_path / "cache").rglob(name))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3.14.0", "3.13.2", "is for Python 3.13.2"),
        ('"numpy":', '"other":', "lists no numpy"),
        ('"numpy-1', '"../numpy-1', "not a file beside it"),
        ('"sha256"', '"md5"', "is corrupt"),
    ],
)
def test_an_unsuitable_lock_is_explained(fake, old, new, message):
    lock = fake / pyodide.LOCK
    lock.write_text(lock.read_text().replace(old, new))
    with pytest.raises(CourseError, match=message):
        fetch(fake)


def test_a_mistyped_folder_is_explained(tmp_path):
    with pytest.raises(CourseError, match="nowhere is neither"):
        fetch(tmp_path / "nowhere")


def test_missing_tools_are_explained(monkeypatch):
    monkeypatch.setattr(live, "find_spec", lambda name: None)
    with pytest.raises(CourseError, match=r"pip install .*\[live\]"):
        live.require_tools()


def test_the_browser_gets_nmteach_and_nothing_of_nmcourse_or_the_lessons():
    packed = wheels.pack("nmteach")
    names = zipfile.ZipFile(io.BytesIO(packed)).namelist()
    assert "nmteach/core/rules.py" in names
    assert any(name.endswith(".js") for name in names)
    tops = {name.split("/")[0] for name in names if ".dist-info" not in name}
    assert tops == {"nmteach", "nmteach_kernel.py", wheels.STARTUP}
    assert not [name for name in names if "course" in name or name.endswith((".ipynb", ".pyc"))]
    assert packed == wheels.pack("nmteach")


def test_a_bundle_lists_and_holds_every_file_of_its_wheel():
    members = {"a/": b"", "a/__init__.py": b"", "a/b.so": b"\0asm\n", "a/\u00b5.txt": b"one\ntwo"}
    index, _, rest = zlib.decompress(bundles.from_wheel(wheel(members))).partition(b"\n")
    assert json.loads(index) == [["a/__init__.py", 0], ["a/b.so", 5], ["a/\u00b5.txt", 7]]
    assert rest == b"\0asm\none\ntwo"


@pytest.mark.slow
@pytest.mark.parametrize("place", [wheels.SITE_PACKAGES, wheels.STANDARD_LIBRARY])
def test_python_takes_the_bytecode_and_not_the_source(tmp_path, place):
    python = bytecode.find_python() or unavailable(f"Put python{pyodide.PYTHON} on the PATH.")
    before = wheel({"a/__init__.py": "print('compiled')", "a/unused.py": ""})
    after = bytecode.add(before, python, {"a"}, place)
    assert after == bytecode.add(before, python, {"a"}, place)
    archive = zipfile.ZipFile(io.BytesIO(after))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert len(members) == 3

    path = tmp_path / "modules.zip"
    path.write_bytes(wheel(members | {"a/__init__.py": "print('source')"}))
    if place == wheels.SITE_PACKAGES:
        zipfile.ZipFile(path).extractall(tmp_path / "modules")
        path = tmp_path / "modules"
    code = f"import sys; sys.path.append({str(path)!r}); import a"
    assert subprocess.check_output([python, "-I", "-c", code], text=True) == "compiled\n"


@pytest.mark.slow
def test_the_modules_to_compile_are_found(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    modules = bytecode.first_modules()
    assert not (tmp_path / "ipython").exists()
    assert {"matplotlib.pyplot", "nmteach.widgets", "IPython.core.interactiveshell"} <= modules
    assert "matplotlib.backends.backend_agg" in modules  # only once a picture is drawn
    assert "scipy" not in modules


@pytest.mark.slow  # with the rest that need the `live` extra
@pytest.mark.parametrize("name", [pyodide.LOCK, "pyodide.asm.wasm", "scipy", "pandas"])
def test_a_fault_in_pyodide_is_found_before_anything_is_built(tools, fake, course, name):
    with serve(fake) as host:
        host.gone.append(name)
        with pytest.raises(CourseError, match=f"could not get {name}.* from {host.url}"):
            live.prepare(host.url, course[0])


@pytest.mark.slow
def test_a_site_is_replaced_whole_or_not_at_all(tools, fake, course, tmp_path, capsys, monkeypatch):
    site = course[0] / "site"
    fill(site, [f"live/{live_folder.MARK}", "live/earlier.js"])
    before = contents(site)
    monkeypatch.setattr(bytecode, "find_python", lambda: None)
    build = live.prepare(str(fake))
    assert "With python3.14 on the PATH" in capsys.readouterr().out
    scipy = fake / wheel_name("scipy")
    sound = scipy.read_bytes()
    scipy.write_text("corrupt")
    with pytest.raises(CourseError, match=scipy.name):
        live_folder.write(site / "live", *course, build)
    assert contents(site) == before

    scipy.write_bytes(sound)
    live_folder.write(site / "live", *course, build)
    assert capsys.readouterr().err == "nmteach: warning: the browser cannot import absent\n"
    assert [path.name for path in site.iterdir()] == ["live"]
    made = contents(site / "live")
    assert "earlier.js" not in made and "files/readings.csv" in made
    packages = {name.split("-")[0] for name in made}
    assert {"pyodide/pandas", "pyodide/scipy"} <= packages and "pyodide/sympy" not in packages
    later = json.loads(made[f"pyodide/{pyodide.LOCK}"])["packages"]
    needs = {name: entry["depends"] for name, entry in later.items()}
    assert needs == {"pandas": ["py_tz"], "py-tz": [], "scipy": []}  # NumPy comes as a bundle
    stored = [rb"stored\ntext" in made[f"files/{name.as_posix()}"] for name in course[1]]
    assert stored == [False, True, True]
    assert not [name for name, content in made.items() if str(tmp_path).encode() in content]
