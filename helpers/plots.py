"""The course's one figure style, and a figure with a slider that needs no running kernel."""

import html
import importlib.util
import zlib
from collections.abc import Collection, Mapping
from importlib import resources
from typing import Any

import matplotlib as mpl
import numpy as np
from IPython.display import display
from matplotlib.axis import Axis
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from helpers import _checks

# Okabe and Ito's colours, which colour-blind readers can tell apart: C0 blue, C1 vermilion, C2 green,
# C3 orange, C4 purple, C5 sky blue, C6 grey.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#666666"]


def use_style() -> None:
    """Apply the course's Matplotlib style to every later figure.

    Examples
    --------
    >>> use_style()
    >>> mpl.rcParams["axes.grid"]
    True
    """
    mpl.rc("figure", figsize=(7.2, 3.8), dpi=110, facecolor="white", titlesize=12, titleweight="bold")
    mpl.rc("figure.constrained_layout", use=True)
    mpl.rc("axes", prop_cycle=cycler(color=_COLOURS), grid=True, axisbelow=True)
    mpl.rc("axes", titlesize=11, titleweight="bold", titlelocation="left")
    mpl.rc("axes.spines", top=False, right=False)
    mpl.rc("grid", color="#e6e6e6")
    mpl.rc("legend", edgecolor="none", framealpha=0.9, fontsize=9)


def whole_ticks(*axes: Axis) -> None:
    """Put an axis's ticks at whole numbers only.

    Parameters
    ----------
    *axes
        The axes to change, such as `ax.xaxis` and `ax.yaxis`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = ax.set_xlim(0, 2)
    >>> whole_ticks(ax.xaxis)
    >>> ax.get_xticks().tolist()
    [0.0, 1.0, 2.0]
    """
    for axis in axes:
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))


def slider(
    x: ArrayLike,
    frames: Mapping[str, Mapping[str, ArrayLike]],
    *,
    title: str,
    x_label: str,
    y_label: str,
    slider_label: str,
    alt: str,
    bars: Collection[str] = (),
    start: int = 0,
) -> None:
    """Show a figure with a slider. Every frame is computed in advance, so the slider needs no Python.

    Parameters
    ----------
    x
        The values along the horizontal axis.
    frames
        The curves for each position of the slider, as `{position's label: {curve's name: y values}}`. Every
        position must have the same names.
    title
        The text above the figure.
    x_label
        The label of the horizontal axis, with its unit.
    y_label
        The label of the vertical axis, with its unit.
    slider_label
        The name of the quantity that the slider changes.
    alt
        A description of the figure, for a reader who cannot see it.
    bars
        The names of the curves to draw as bars.
    start
        The index of the position that is shown first.

    Examples
    --------
    >>> frames = {"1": {"line": [0, 1]}, "2": {"line": [0, 2]}}
    >>> labels = {"x_label": "x", "y_label": "y", "slider_label": "Slope"}
    >>> slider([0, 1], frames, title="A line", alt="A rising line.", **labels)  # doctest: +ELLIPSIS
    {...A line...}
    """
    names = list(next(iter(frames.values()), {}))
    if not names or any(list(curves) != names for curves in frames.values()):
        raise ValueError(f"frames must each hold the same curves, got {[list(f) for f in frames.values()]}")
    if start not in range(len(frames)):
        raise ValueError(f"start must be the index of one of the {len(frames)} frames, got {start}")

    def rounded(name: str, values: ArrayLike) -> list[float]:
        """Keep four decimals, so that the stored figure is small and the same on every machine."""
        _checks.same_length(**{"x": np.asarray(x), name: np.asarray(values)})
        return (_checks.numbers(name, values).round(4) + 0.0).tolist()

    heights = [[rounded(name, curves[name]) for name in names] for curves in frames.values()]
    traces = [
        {"x": rounded("x", x), "y": y, "name": name}
        | ({"type": "bar"} if name in bars else {"type": "scatter", "mode": "lines"})
        for name, y in zip(names, heights[start], strict=True)
    ]
    steps = [
        {"label": label, "method": "restyle", "args": [{"y": y}]}
        for label, y in zip(frames, heights, strict=True)
    ]
    y_range = [round(1.05 * float(limit), 4) for limit in (min(0, np.min(heights)), np.max(heights))]
    layout: dict[str, Any] = {
        "xaxis": {"title": {"text": x_label}, "fixedrange": True},
        "yaxis": {"title": {"text": y_label}, "fixedrange": True, "range": y_range},
        "sliders": [
            {
                "active": start,
                "steps": steps,
                "currentvalue": {"prefix": f"{slider_label}: "},
                "pad": {"t": 65},
            }
        ],
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        "showlegend": len(names) > 1,
        "colorway": _COLOURS,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 60, "r": 20, "t": 30, "b": 20},
        "height": 430,
    }
    figure, config = {"data": traces, "layout": layout}, {"displayModeBar": False, "responsive": True}
    shown = {"application/vnd.plotly.v1+json": figure | {"config": config}, "text/plain": alt}  # JupyterLab's
    if importlib.util.find_spec("plotly"):  # the site's form; in the browser it is not worth a 10 MB download
        import plotly.io

        name = f"slider-{zlib.crc32(title.encode()):x}"
        page = plotly.io.to_html(
            figure, config, include_plotlyjs=False, full_html=False, div_id=name, validate=False
        )
        shown["text/html"] = f'<div class="slider" role="figure" aria-label="{html.escape(alt)}">{page}</div>'
    # The title is text above the plot, where it can wrap on a phone.
    keys = resources.files("helpers").joinpath("_slider.js").read_text(encoding="utf-8")
    heading = f"<p><strong>{html.escape(title)}</strong></p><script>{keys}</script>"
    display({"text/html": heading, "text/plain": title}, raw=True)
    display(shown, raw=True)
