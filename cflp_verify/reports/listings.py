"""The rules on a page. Each is printed where it is first needed, and linked to from then on."""

import hashlib
import html

from ..model.finding import PrintedFunction
from .result import ResultData
from .summary import printable

_TOO_LONG = "is too long for this page; the command show prints it."


class Listings:
    """Those that one page has printed so far. If `opened`, they need no click."""

    def __init__(self, opened: bool) -> None:
        self._opened, self._printed = opened, set[str]()

    def beside(self, result: ResultData, with_setting: bool = False) -> str:
        """What goes beside this result's verdict."""
        listings = [PrintedFunction("rule", result.mechanism or "", result.rule)] if result.rule else result.listings
        setting = f" for {result.request.scope}" if with_setting and result.request else ""
        return "".join(self._html(each, setting, self._opened or bool(result.rule)) for each in listings)

    def _html(self, listing: PrintedFunction, setting: str, opened: bool) -> str:
        noun = "the rule of" if listing.role == "rule" else f"the {listing.role}"
        title, text = (html.escape(printable(each)) for each in (f"{noun} {listing.name}{setting}", listing.text))
        if not text:
            return f"<small>{title[0].upper()}{title[1:]} {_TOO_LONG}</small>"
        # By content, so that the cells of a notebook cannot take each other's anchors.
        anchor = f"rule-{hashlib.sha256(text.encode()).hexdigest()[:12]}"
        if anchor in self._printed:
            return f'<small><a href="#{anchor}">{title}: as above</a></small>'
        self._printed.add(anchor)
        code = f'<pre class="rule" id="{anchor}">{text}</pre>'
        return f"<details{' open' * opened}><summary>{title}</summary>{code}</details>"
