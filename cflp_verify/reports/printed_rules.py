"""Prints the traced rules on an HTML page. Each is printed where it is first needed, and linked to from then on."""

import hashlib

from ..model.finding import PrintedFunction
from .result import ResultData
from .summary import escaped


class RulePrinter:
    """The printer of one page's rules, which remembers those that it has printed.

    If `expanded` is true, the rules are shown at once. Otherwise each opens on a click.
    """

    def __init__(self, expanded: bool) -> None:
        self._expanded = expanded
        self._anchors: set[str] = set()

    def html_for(self, result: ResultData, with_setting: bool = False) -> str:
        """Return the HTML for the functions that a result is about, to go beside its verdict."""
        setting = f" for {result.request.scope}" if with_setting and result.request else ""
        if result.rule:  # The rule is the answer of `show`, so it is never folded away.
            return self._html(PrintedFunction("rule", result.mechanism or "", result.rule), setting, expanded=True)
        return "".join(self._html(function, setting, self._expanded) for function in result.listings)

    def _html(self, function: PrintedFunction, setting: str, expanded: bool) -> str:
        noun = "the rule of" if function.role == "rule" else f"the {function.role}"
        title, code = escaped(f"{noun} {function.name}{setting}"), escaped(function.text)
        if not code:
            sentence = f"{title[0].upper()}{title[1:]} is too long for this page; the command show prints it."
            return f"<small>{sentence}</small>"
        # The anchor depends on the content, so that the cells of a notebook cannot take each other's anchors.
        anchor = f"rule-{hashlib.sha256(code.encode()).hexdigest()[:12]}"
        if anchor in self._anchors:
            return f'<small><a href="#{anchor}">{title}: as above</a></small>'
        self._anchors.add(anchor)
        opening = "<details open>" if expanded else "<details>"
        return f'{opening}<summary>{title}</summary><pre class="rule" id="{anchor}">{code}</pre></details>'
