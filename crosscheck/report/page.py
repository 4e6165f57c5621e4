"""HTML from results."""

import base64
import re
from collections import Counter
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from crosscheck.report.contents import Report
from crosscheck.report.plot import plot_of
from crosscheck.report.typesetting import mathml
from crosscheck.result import Result
from crosscheck.text import describe_point, number, percent
from numeric import System
from numeric.leakage import SECURITY_MODEL
from numeric.parameters import RANGES


def report_html(report: Report) -> str:
    topics: dict[str, list[Result]] = {}
    for result in report.results:
        topics.setdefault(result.topic, []).append(result)
    return (
        _templates()
        .get_template("report.html")
        .render(
            report=report,
            topics=topics,
            counts=Counter(result.verdict for result in report.results),
            paper=System(),
            ranges=RANGES,
            security_model=SECURITY_MODEL,
        )
    )


def claim_html(result: Result) -> str:
    """One claim with its styles, for a notebook."""
    return _templates().get_template("inline.html").render(result=result)


def _linked(remark: str) -> Markup:
    """A remark that ends in ": see some-id." gets a link to that claim."""
    if match := re.fullmatch(r"(.*: see )([\w-]+)\.", remark, re.DOTALL):
        return Markup('{0}<a href="#{1}">{1}</a>.').format(*match.groups())
    return escape(remark)


def _svg_url(svg: str) -> str:
    """As an image of its own, a figure's ids and styles cannot clash with the page's."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("crosscheck.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"mathml": mathml, "number": number, "percent": percent, "svg_url": _svg_url}
    environment.filters |= {"describe_point": describe_point, "plot": plot_of, "linked": _linked}
    return environment
