import os
from pathlib import Path

import pytest
from jupyter_lite import new_profile, serve
from needs import unavailable

from nmcourse import files
from nmcourse.live import build as live


@pytest.fixture(scope="session")
def tools():
    try:
        live.require_tools()
    except files.CourseError as error:
        unavailable(str(error))


@pytest.fixture(scope="session")
def distribution(tools):
    if not os.environ.get("NMTEACH_PYODIDE"):
        unavailable("Run `python .ci/pyodide.py FOLDER`, and set NMTEACH_PYODIDE to that folder.")
    return Path(os.environ["NMTEACH_PYODIDE"])


@pytest.fixture
def host(root):
    """Serves the `host` folder in a test module's `root`."""
    with serve(root / "host") as host:
        yield host
    assert host.outside == []


@pytest.fixture
def page(browser, host):
    with new_profile(browser, host) as profile:
        yield profile.new_page()


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
