"""LaTeX to MathML, which browsers draw without scripts or downloads."""

import html
import re
from functools import lru_cache
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markupsafe import Markup

_ELEMENT = re.compile(
    r"m(ath|row|i|n|o|text|space|frac|sqrt|root|(sub)?(sup)?|(under)?(over)?|table|tr|td|style|padded)"
)


@lru_cache(maxsize=1024)
def mathml(latex: str) -> Markup:
    """A user's symbol names reach this text, so anything but plain MathML is shown as LaTeX source instead."""
    try:
        markup = convert(_plainer(latex), display="block")
        elements = list(ElementTree.fromstring(markup).iter())
    except Exception:  # the converter's errors have no common base
        elements = []
    plain = all(
        _ELEMENT.fullmatch(element.tag.rpartition("}")[2])
        and not any(key.startswith(("on", "href", "style")) for key in element.attrib)
        for element in elements
    )
    return Markup(markup if elements and plain else f"<code>{html.escape(latex)}</code>")


def _plainer(latex: str) -> str:
    """The converter sets \\mathrm letter by letter, which browsers italicise; text stays upright."""
    return re.sub(r"\\mathrm\{([A-Za-z]+)\}", r"{\\text{\1}}", latex)
