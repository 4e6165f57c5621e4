"""From a panel's numbers to its picture on given axes."""

from matplotlib.axes import Axes

from crosscheck.scheme.figures.charts import Curves
from crosscheck.scheme.figures.contours import draw_contours
from crosscheck.scheme.figures.curves import draw_curves
from crosscheck.scheme.figures.points import Computed


def draw(panel: Computed, ax: Axes) -> None:
    if isinstance(panel.chart, Curves):
        draw_curves(ax, panel.chart, panel.series)
    else:
        draw_contours(ax, panel.chart, panel.grids)
