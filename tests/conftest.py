import os
import shutil

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import HealthCheck, settings
from needs import unavailable

# Chosen by a call, not by MPLBACKEND: notebook kernels inherit that, and would draw nothing.
matplotlib.use("Agg")
os.environ.pop("MPLBACKEND", None)

settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")

BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium: NMTEACH_BROWSER, else one on PATH, else Playwright's own."""
    from playwright.sync_api import Error, sync_playwright

    chosen = os.environ.get("NMTEACH_BROWSER")
    if chosen:
        path = shutil.which(chosen) or chosen
    else:
        path = next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=path, args=BROWSER_FLAGS)
        except Error as error:
            message = (
                "No browser started. Install Chromium or Chrome, set NMTEACH_BROWSER to its path, "
                "or run `python -m playwright install chromium` with the tests' Python. "
                f"({error.message.splitlines()[0]})"
            )
            unavailable(message)
        yield chromium
        chromium.close()
