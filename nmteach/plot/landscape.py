"""Pictures of a function itself: contours, a coloured map, a surface, and a curve in 1-D.

All take `window=((x_low, x_high), (y_low, y_high))`, and mark `bounds` and `feasible` as given to
`minimize`. A slow function gets a coarser grid, unless `resolution` says how many points a side.
"""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm, LogNorm, Normalize

from nmteach.core.arrays import Array, Func
from nmteach.core.domain import Domain, make_domain
from nmteach.core.objective import name_of, value_at, with_args
from nmteach.core.options import count
from nmteach.functions import Function
from nmteach.plot import canvas
from nmteach.plot.backdrop import mark, shade, visible_minima
from nmteach.reading.narration import counted, digits_for
from nmteach.scene.style import INK, LABEL_SIZE, TICK_SIZE
from nmteach.scene.terrain import HUGE, Terrain, forbidden, sample
from nmteach.scene.view import Names, Window, as_window, axis_names, usual_window

COLOURS = colormaps["viridis"]
MAX_RESOLUTION = 2000


def contours(
    f: Func,
    window: Any = None,
    *,
    bounds: Any = None,
    feasible: Func | None = None,
    resolution: int | None = None,
    legend: bool = True,
    names: Names = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """Lines of equal f, darker where it is lower, with known minima as stars."""
    terrain, window, domain = _survey(f, 2, window, bounds, feasible, resolution)
    ax = canvas.axes(ax, canvas.layout().landscape)
    filled = shade(ax, terrain)
    if filled and legend:
        _colour_bar(ax, filled, ticks=list(filled.levels)[1::2])
    return _finish(ax, f, window, domain, names, title)


def heatmap(
    f: Func,
    window: Any = None,
    *,
    bounds: Any = None,
    feasible: Func | None = None,
    resolution: int | None = None,
    legend: bool = True,
    names: Names = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """f as colour on a log scale, which brings out the floor of a valley."""
    terrain, window, domain = _survey(f, 2, window, bounds, feasible, resolution)
    ax = canvas.axes(ax, canvas.layout().landscape)
    values, lowest = terrain.values, np.nanmin(terrain.values)
    if np.nanmax(values) - lowest < 1 / HUGE:  # matplotlib 3.9 would divide by so small a range
        values = np.minimum(values, lowest)
    norm = _log_colours(values)
    look = {"origin": "lower", "aspect": "auto", "interpolation": "nearest", "cmap": COLOURS}
    image = ax.imshow(values, extent=tuple(window.ravel()), norm=norm, **look)
    if legend:
        ticks = None if isinstance(norm, LogNorm) else norm.inverse(np.linspace(0.02, 0.98, 6))
        _colour_bar(ax, image, ticks)
    return _finish(ax, f, window, domain, names, title)


def surface(
    f: Func,
    window: Any = None,
    *,
    bounds: Any = None,
    feasible: Func | None = None,
    resolution: int | None = None,
    names: Names = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """f as height, coloured as in `heatmap`. Turn it with `.view_init(elev, azim)`."""
    terrain, window, domain = _survey(f, 2, window, bounds, feasible, resolution, usual=90)
    ax3 = canvas.axes(ax, dimension=3)
    ax3.computed_zorder = False  # or the surface would hide the stars
    x, y = np.meshgrid(*terrain.axes)
    look = {"cmap": COLOURS, "norm": _log_colours(terrain.values), "antialiased": False}
    ax3.plot_surface(x, y, terrain.values, rcount=90, ccount=90, linewidth=0, **look)
    floor = ax3.get_zlim()[0]
    for ring in forbidden(domain, window):  # the domain's edge, less the part that is the frame
        on_frame = np.isclose(ring[:, :, None], window).any(axis=(1, 2))
        ax3.plot(*np.where(on_frame[:, None], np.nan, ring).T, floor, color=INK, zorder=0)
    for point in visible_minima(f, window, domain):
        ax3.plot(*point[:, None], [f(point)], **canvas.marker("minimum"), zorder=5)
    box = np.vstack([window, [floor, ax3.get_zlim()[1]]])
    canvas.set_window(ax3, box, [*axis_names(names, 2), "f"])
    ax3.zaxis.labelpad = 12 * canvas.pt() ** 1.5
    ax3.set_box_aspect((1, 1, 0.7), zoom=canvas.layout().zoom)
    ax3.view_init(30, 125)  # from here the classic functions' minima are not behind a hill
    ax3.tick_params(axis="z", pad=canvas.pt(5))
    canvas.set_title(ax3, title, name_of(f))
    return ax3


def curve(
    f: Func,
    window: Any = None,
    *,
    bounds: Any = None,
    feasible: Func | None = None,
    resolution: int | None = None,
    names: Names = None,
    ax: Axes | None = None,
    title: str | None = None,
) -> Axes:
    """The graph of a function of one variable."""
    terrain, window, domain = _survey(f, 1, window, bounds, feasible, resolution)
    ax = canvas.axes(ax, canvas.WIDE)
    shade(ax, terrain)
    return _finish(ax, f, window, domain, names, title)


def _survey(
    f: Func, n: int, window: Any, bounds: Any, feasible: Any, resolution: Any, usual: int = 240
) -> tuple[Terrain, Window, Domain | None]:
    """Check a plot's arguments, and sample f."""
    require_variables(f, n)
    domain = make_domain(n, bounds, feasible)
    window = choose_window(f, n, window, domain)
    if resolution is None:
        terrain = sample(f, window, domain, usual)
    else:
        terrain = sample(f, window, domain, as_resolution(resolution), math.inf)
    if np.isnan(terrain.values).all():
        middle = window.mean(axis=1)
        if not domain or domain.contains(middle):
            value_at(f, middle)  # if f is at fault, this says how
        raise ValueError(f"f has no finite value below {HUGE:g} here: give another window=.")
    return terrain, window, domain


def require_variables(f: Func, n: int) -> None:
    if f is None:
        raise TypeError(
            "This plot needs f itself, but got None: an experiment's trace has no function. "
            "nm.plot.run(trace) shows the points that were measured."
        )
    with_args(f)  # refuses what is not a function
    if isinstance(f, Function) and len(f.start) != n and not f.any_dimension:
        instead = {1: "nm.plot.curve", 2: "nm.plot.contours"}.get(len(f.start))
        raise ValueError(
            f"This plot needs a function of {counted(n, 'variable')}, but {f.name} has "
            f"{len(f.start)}. Use {instead or 'nm.plot.convergence on a run of it'}."
        )


def choose_window(f: Func, n: int, window: Any, domain: Domain | None = None) -> Window:
    window = usual_window(f, n, domain) if window is None else window
    return as_window((-5, 5) if window is None else window, n)


def as_resolution(resolution: int) -> int:
    if count(resolution, "resolution", 2) > MAX_RESOLUTION:
        raise ValueError(f"resolution can be at most {MAX_RESOLUTION}; got {resolution}.")
    return int(resolution)


def _finish(
    ax: Axes, f: Func, window: Window, domain: Domain | None, names: Names, title: str | None
) -> Axes:
    mark(ax, f, window, domain)
    canvas.set_window(ax, window, names)
    canvas.set_title(ax, title, name_of(f))
    return ax


def _log_colours(values: Array) -> Normalize:
    """log f where that makes sense; otherwise the log of the height above the lowest value."""
    low, floor, high = np.nanquantile(values, [0, 0.002, 1])
    if high - low < 1 / HUGE:
        return Normalize(low - max(1, abs(low)), high + max(1, abs(low)))
    if low >= 0 and 0 < 100 * floor < high:
        return LogNorm(floor, high)
    base = low - (high - low) / 10

    def to_log(value: Array) -> Array:
        return np.log(np.maximum(value - base, 1e-300))

    def from_log(logarithm: Array) -> Array:
        return np.exp(logarithm) + base

    return FuncNorm((to_log, from_log), low, high)


def _colour_bar(ax: Axes, colours: Any, ticks: Any) -> None:
    bar = ax.figure.colorbar(colours, ax.inset_axes((1.03, 0, 0.04, 1)), ticks=ticks)
    if ticks is not None:
        digits = 3 if len({f"{tick:.3g}" for tick in ticks}) == len(ticks) else digits_for(ticks)
        rounded = [float(f"{tick:.{digits}g}") for tick in ticks]  # to write 1230, not 1.23e+03
        bar.set_ticklabels([f"{tick:.15g}".replace("-", "−") for tick in rounded])
    bar.ax.tick_params(labelsize=canvas.pt(TICK_SIZE))
    bar.ax.minorticks_off()
    bar.ax.set_title("f", fontsize=canvas.pt(LABEL_SIZE))
