"""Compile the modules that the browser imports as it starts, which saves it much of its wait.

Bytecode suits only the version of Python that made it, so this needs the browser's version here.
Each source file stays, for tracebacks, and for Python to fall back on.
"""

import io
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

from nmcourse.live.pyodide import PYTHON

# To compile everything would add 14 MB. So the Python that is running is asked what a first result
# imports. A test in the browser measures how much source is left to compile there.
FIRST_RESULT = """
import sys
import IPython.core.completerlib, IPython.core.oinspect, IPython.core.shellapp
import matplotlib.pyplot, matplotlib_inline.backend_inline
shell = IPython.InteractiveShell.instance()
shell.extension_manager.load_extension("storemagic")
shell.run_cell("import nmteach as nm; trace = nm.minimize(nm.functions.booth, [0, 0])")
shell.run_cell("nm.widgets.player(trace)._repr_mimebundle_();").raise_error()
print(*sys.modules)
"""
# These, and their submodules, are imported only by the browser's own Python and libraries.
ALSO = """
_colorize _markupbase _opcode_metadata _py_warnings _pyodide _ssl _strptime annotationlib
asyncio comm compression concurrent.futures encodings.cp437 getpass html.parser importlib
matplotlib.style micropip nmteach_kernel pathlib PIL.ImageMath PIL.ImageOps piplite pkgutil
pyodide pyodide_kernel six ssl tarfile unittest.mock zipfile
""".split()


def find_python() -> str | None:
    """A working Python of the browser's version, if there is one."""
    test = f"import sys; sys.exit(sys.implementation.cache_tag != '{_tag()}')"
    for python in filter(None, [sys.executable, shutil.which(f"python{PYTHON}")]):
        if subprocess.run([python, "-I", "-c", test], capture_output=True).returncode == 0:
            return python
    return None


def first_modules() -> set[str]:
    """The names of the modules that a lesson's first result needs."""
    command = [sys.executable, "-P", "-c", FIRST_RESULT]
    with tempfile.TemporaryDirectory() as scratch:
        env = os.environ | {"IPYTHONDIR": scratch}  # to leave the user's own history alone
        return set(subprocess.run(command, env=env, capture_output=True, text=True).stdout.split())


def add(archive: bytes, python: str, modules: set[str], place: str) -> bytes:
    """A wheel or a zip of modules, with bytecode added. `place` is its path in the browser."""
    with zipfile.ZipFile(io.BytesIO(archive)) as old, tempfile.TemporaryDirectory() as scratch:
        sources = [name for name in old.namelist() if _is_wanted(name, modules)]
        if not sources:
            return archive
        old.extractall(scratch, sources)
        # Without the columns that a traceback would underline, bytecode is smaller.
        command = [python, "-I", "-X", "no_debug_ranges", "-m", "compileall", "-q"]
        command.append("--invalidation-mode=unchecked-hash")  # unpacking changes the sources' dates
        if place.endswith(".zip"):
            command.append("-b")  # in a zip, Python looks beside the source, not in __pycache__
        subprocess.run([*command, "-d", place, scratch], capture_output=True)
        result = io.BytesIO(archive)
        with zipfile.ZipFile(result, "a") as new:
            for path in sorted(Path(scratch).rglob("*.pyc")):
                # A bare ZipInfo has a fixed date, so the same files make the same archive.
                member = zipfile.ZipInfo(path.relative_to(scratch).as_posix())
                new.writestr(member, path.read_bytes(), zipfile.ZIP_DEFLATED, compresslevel=9)
    return result.getvalue()


def _is_wanted(name: str, modules: set[str]) -> bool:
    if not name.endswith(".py"):
        return False
    parts = PurePosixPath(name).with_suffix("").parts
    module = ".".join(parts).removesuffix(".__init__")
    return module in modules or any(f"{module}.".startswith(f"{also}.") for also in ALSO)


def _tag() -> str:
    return f"cpython-{PYTHON.replace('.', '')}"
