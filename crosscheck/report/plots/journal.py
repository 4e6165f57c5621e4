"""Figures as journals print them: one column wide, legible in grey, and the same bytes every time."""

import io
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numeric.errors import BadInput, excerpt

COLUMN_INCHES = (3.5, 3.4)
# STIX ships with matplotlib and matches the Times of most journals.
JOURNAL: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 8.5,
    "legend.fontsize": 8,
    "legend.title_fontsize": 8,
    "axes.linewidth": 0.6,
    **{f"{axis}tick.direction": "in" for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.minor.width": 0.4 for axis in "xy"},
}
# Each is lighter than the one before, so that they stay apart in grey.
COLOURS = ("#000000", "#1766b5", "#e07b1a", "#6fc2a0")
SHAPES = ("o", "s", "^", "D")

_UNDATED = {"pdf": {"CreationDate": None}, "png": {}, "svg": {"Date": None}}
# Matplotlib's settings and its formula parser belong to the process, so threads take turns.
_MATPLOTLIB = threading.Lock()


def shown(draw: Callable[[Axes], object], ax: Axes | None) -> Axes:
    """On the user's axes, in their style; or on new ones of pyplot's, in ours."""
    if not isinstance(ax, Axes | None):
        raise BadInput(f"ax must be one matplotlib Axes, not {excerpt(ax)}")
    if ax is not None:
        draw(ax)
        return ax
    from matplotlib import pyplot

    # Outside the context: a notebook's backend sets itself up with the first figure, and must stay so.
    figure = pyplot.figure(figsize=COLUMN_INCHES, dpi=150, layout="constrained")
    with matplotlib.rc_context(JOURNAL):
        draw(ax := figure.add_subplot())
        # Ticks are made at the first drawing, with the settings of that moment.
        figure.draw_without_rendering()
    return ax


def pictures(draw: Callable[[Axes], object], name: str, title: str, formats: Iterable[str]) -> dict[str, bytes]:
    """Neither pyplot nor the user's settings play a part."""
    with _MATPLOTLIB, matplotlib.style.context(["default", JOURNAL | {"pdf.fonttype": 42, "svg.hashsalt": name}]):
        figure = Figure(figsize=COLUMN_INCHES, layout="constrained")
        draw(figure.add_subplot())
        # Laid out once, so that no format depends on which others were asked for.
        if layout := figure.get_layout_engine():
            layout.execute(figure)
        figure.set_layout_engine(None)
        return {kind: _picture(figure, title, kind) for kind in formats}


def add_legend(ax: Axes, handles: Sequence[Artist], heading: Sequence[str]) -> None:
    """Above the axes, where no system can put data under it."""
    legend = ax.legend(
        handles=handles,
        title="\n".join(heading),
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        frameon=False,
        borderpad=0,
        borderaxespad=0.5,
        handlelength=2.8,
        handletextpad=0.5,
        labelspacing=0.2,
        columnspacing=1.2,
    )
    legend.get_title().set(multialignment="center", linespacing=1.2)


def _picture(figure: Figure, title: str, kind: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=kind, dpi=300, metadata={"Title": title, **_UNDATED[kind]})
    return file.getvalue()
