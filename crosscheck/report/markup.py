"""The templates' environment, and one claim on its own."""

import base64
import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from crosscheck.claims import KINDS, Notation, Result, describe_point, number, percent, rounded_up
from crosscheck.report.plots.interval_chart import plot_of
from crosscheck.report.plots.series import has_axis
from crosscheck.report.plots.trend_charts import HEIGHT, WIDTH, sketches_of
from crosscheck.report.typesetting import mathml


def claim_html(result: Mapping[str, Any]) -> str:
    """The fields of a `Result` with their styles, for a notebook."""
    return templates().get_template("inline.html").render(result=result, notation=result["notation"])


def _linked(remark: str, notation: Notation) -> Markup:
    """In a remark, ": see some-id." is a link to that claim."""
    parts = re.split(r"(?<=: see )([\w-]+)(?=\.(?: |$))", remark)
    link = Markup('<a href="#{0}">{0}</a>')
    return Markup("").join(link.format(part) if place % 2 else notation(part) for place, part in enumerate(parts))


def _svg_url(svg: str) -> str:
    """As an image of its own, a figure's ids and styles cannot clash with the page's."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _figure(result: Result | Mapping[str, Any]) -> str:
    """As an address; empty for a result without an axis."""
    fields = result if isinstance(result, Mapping) else vars(result)
    if not has_axis(fields):
        return ""
    from crosscheck.report.plots.figure import plot_svg  # matplotlib is slow to import

    return _svg_url(plot_svg(fields))


@cache
def templates(*packages: str) -> Environment:
    """Those of this package, and of any others that build on them."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package) for package in ("crosscheck.report", *packages)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"mathml": mathml, "number": number, "percent": percent, "svg_url": _svg_url}
    environment.filters |= {
        "describe_point": describe_point,
        "plot": plot_of,
        "figure": _figure,
        "sketches": lambda result: sketches_of(vars(result)),
        "linked": _linked,
        "rounded_up": rounded_up,
    }
    environment.globals |= {"KINDS": KINDS, "SKETCH_WIDTH": WIDTH, "SKETCH_HEIGHT": HEIGHT}
    return environment
