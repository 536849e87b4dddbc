"""Shows a proof in steps, in the terminal and on a web page."""

import re
from textwrap import wrap

from ..model.narrative import NarratedCase, Narrative
from .number_line import number_line
from .scene import SKETCH_CAPTION, sketch_panels
from .summary import escaped
from .svg import draw_svg

_WIDTH = 112
_CASES_IN_THE_TERMINAL = 3
_STEPS_IN_THE_TERMINAL = 40


def case_heading(narrative: Narrative, number: int) -> str:
    """Return "Case 2." for a case that is numbered from 1, or nothing if it is the only one."""
    return f"Case {number}." if len(narrative.cases) > 1 else ""


def proof_lines(narrative: Narrative, picture: bool) -> list[str]:
    """Return the first few cases of a proof as lines of text."""
    lines = _wrapped(f"Proof. {narrative.supposition}")
    for number, case in enumerate(narrative.cases[:_CASES_IN_THE_TERMINAL], 1):
        if opening := f"{case_heading(narrative, number)} {case.opening}".strip():
            lines += ["", *_wrapped(opening)]
        lines += _step_lines(case)
        if picture and case.sketch and (drawing := number_line(sketch_panels(case.sketch))):
            lines += ["", SKETCH_CAPTION, *drawing]
    if len(narrative.cases) > _CASES_IN_THE_TERMINAL:
        lines += ["", f"--html, --latex and --json give all {len(narrative.cases)} cases."]
    return lines


def _step_lines(case: NarratedCase) -> list[str]:
    lines, width = [], len(str(len(case.steps))) + 3
    for number, step in enumerate(case.steps[:_STEPS_IN_THE_TERMINAL], 1):
        lines += _wrapped(step.sentence, f"({number})".ljust(width))
    if len(case.steps) > _STEPS_IN_THE_TERMINAL:
        lines.append(f"--html, --latex and --json give all {len(case.steps)} steps.")
    return lines


def _wrapped(sentences: str, label: str = "") -> list[str]:
    """Return the sentences as lines, which do not break beside a sign or within a list of numbers."""
    glued = re.sub(r" ([−+=≠<>≤≥]) ", "\xa0\\1\xa0", sentences)
    glued = re.sub(r"(?<=\d), (?=[\d−])", ",\xa0", glued)
    lines = wrap(glued, _WIDTH, initial_indent=label, subsequent_indent=" " * len(label))
    return [line.replace("\xa0", " ") for line in lines]


def proof_html(narrative: Narrative) -> str:
    """Return a whole proof as HTML, with a numbered list for each case."""
    parts = [f"<p><b>Proof.</b> {escaped(narrative.supposition)}</p>"]
    for number, case in enumerate(narrative.cases, 1):
        parts.append(f"<p><b>{case_heading(narrative, number)}</b> {escaped(case.opening)}</p>")
        parts.append(f"<ol>{''.join(f'<li>{escaped(step.sentence)}</li>' for step in case.steps)}</ol>")
        if case.sketch:
            parts += [f"<p><small>{SKETCH_CAPTION}</small></p>", draw_svg(sketch_panels(case.sketch), SKETCH_CAPTION)]
    return "".join(parts)
