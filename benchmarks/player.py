"""The player beside matplotlib's `to_jshtml`, and the run explorer beside an `interact` slider."""

import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from algorithm import race, report
from matplotlib.animation import FuncAnimation
from matplotlib.patches import Polygon
from playwright.sync_api import Error, sync_playwright

import nmteach as nm

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "widgets"))
from jupyter_lab import PATIENCE, Lab, serve  # noqa: E402

BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
QUIET = ["background-networking", "component-update", "sync"]

EXPLORER = """
import nmteach as nm
nm.widgets.run_explorer(nm.functions.rosenbrock, nm.simplex.default([-1.2, 1]))
"""
INTERACT = """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact
from matplotlib.collections import PolyCollection

x, y = np.meshgrid(np.linspace(-2, 2, 200), np.linspace(-1.5, 2.5, 200))
z = np.log10(nm.functions.rosenbrock([x, y]))

@interact(start=(-1.5, 0, 0.01))
def redraw(start=-1.2):
    trace = nm.minimize(nm.functions.rosenbrock, [start, 1])
    plt.contourf(x, y, z, 14)
    plt.gca().add_collection(PolyCollection([s.points for s in trace.simplexes], fc="none", ec="k"))
    plt.show()
"""

# Frames a second over three seconds, and how many of them showed something new.
FRAMES = """async () => {
    let [frames, changed, dirty] = [0, 0, false];
    const observer = new MutationObserver(() => (dirty = true));
    observer.observe(document.body, { subtree: true, childList: true });
    const start = await new Promise(requestAnimationFrame);
    let now = start;
    while (now - start < 3000) {
        now = await new Promise(requestAnimationFrame);
        [frames, changed, dirty] = [frames + 1, changed + dirty, false];
    }
    return [frames, changed].map((count) => (1000 * count) / (now - start));
}"""

# Sets `window.delay` to the milliseconds from the next event to the frame that shows its result.
WATCH = """([type, selector]) => {
    const look = () => document.querySelector(selector)?.outerHTML;
    const ready = () => document.querySelector(selector).complete ?? true;
    const before = look();
    window.delay = new Promise((resolve) => addEventListener(type, async (event) => {
        while (!look() || look() === before || !ready()) await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        resolve(performance.now() - event.timeStamp);
    }, { capture: true, once: true }));
}"""


def save_jshtml(trace, path):
    """The usual way to animate a run: one picture a step, on filled contours."""
    figure, ax = plt.subplots()
    x, y = np.meshgrid(np.linspace(-2, 2, 200), np.linspace(-1.5, 2.5, 200))
    ax.contourf(x, y, np.log10(trace.function([x, y])), 14)
    triangle = ax.add_patch(Polygon(trace.simplexes[0].points, fill=False))
    animation = FuncAnimation(figure, lambda s: triangle.set_xy(s.points), trace.simplexes)
    path.write_text(animation.to_jshtml(), encoding="utf-8")
    plt.close(figure)


def saving(trace, folder):
    ours, theirs = folder / "player.html", folder / "jshtml.html"
    quick, slow = race(
        lambda: nm.widgets.player(trace).save(ours), lambda: save_jshtml(trace, theirs), repeats=3
    )
    small, large = (path.stat().st_size / 1000 for path in (ours, theirs))
    times, sizes = f"{quick:.2f} s, to_jshtml {slow:.2f} s", f"{small:.0f} kB, {large:.0f} kB"
    return [
        report("Build and save: times faster than to_jshtml", slow / quick, times, at_least=10),
        report("Saved page: times smaller than to_jshtml", large / small, sizes, at_least=8),
    ]


def playback(page, folder):
    met = []
    for view in ("whole run", "following"):
        page.goto((folder / "player.html").as_uri())
        page.wait_for_selector(".nm-widget")
        page.get_by_label("Follow").set_checked(view == "following")
        page.get_by_label("Speed").select_option("2")
        display, _ = page.evaluate(FRAMES)
        page.get_by_role("button", name="Play").click()
        frames, drawn = page.evaluate(FRAMES)
        detail = f"{frames:.0f} frames/s ({drawn:.0f} in motion), idle page {display:.0f}"
        name = f"Playback, {view}: share of display's rate"
        met.append(report(name, frames / display, detail, at_least=0.95))
    return met


def dragging(page, server, repeats=15):
    book = Lab(page, server, [EXPLORER, INTERACT])

    def median_delay(event, selector, act):
        delays = []
        for k in range(repeats):
            page.evaluate(WATCH, [event, selector])
            act(k)
            delays.append(page.evaluate("window.delay"))
            page.wait_for_timeout(150)
        return statistics.median(delays)

    page.locator(".widget-interact img").wait_for()
    handle = book.widget("runExplorer").get_by_label("Move vertex 3")
    handle.hover()
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.down()
    ours = median_delay("pointermove", ".nm-summary", lambda k: page.mouse.move(x, y - 4 * k - 4))
    page.mouse.up()
    page.locator(".widget-interact img").scroll_into_view_if_needed()
    slider = page.locator(".widget-interact .noUi-handle")
    theirs = median_delay("keydown", ".widget-interact img", lambda _: slider.press("ArrowRight"))
    book.stop_kernels()
    name, detail = "Drag to redrawn run: times faster than interact", f"{ours:.0f}, {theirs:.0f} ms"
    return [report(name, theirs / ours, detail, at_least=2)]


def browser_options():
    names = [os.environ["NMTEACH_BROWSER"]] if "NMTEACH_BROWSER" in os.environ else BROWSER_NAMES
    path = next(filter(None, map(shutil.which, names)), None)
    flags = ["--no-first-run", *(f"--disable-{what}" for what in QUIET)]
    return {"executable_path": path, "args": flags}


def launch(playwright):
    return playwright.chromium.launch(**browser_options())


def main():
    """Print each figure beside its target, and return whether all were measured and met."""
    trace = nm.minimize(nm.functions.rosenbrock, [-1.2, 1])
    plt.switch_backend("Agg")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        met = saving(trace, folder)
        with sync_playwright() as playwright:
            try:
                browser = launch(playwright)
            except Error:
                print("The rest needs Chromium or Chrome: install one, or set NMTEACH_BROWSER.")
                return False
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.set_default_timeout(PATIENCE * 1000)
            met += playback(page, folder)
            with serve(folder) as server:
                met += dragging(page, server)
                browser.close()
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
