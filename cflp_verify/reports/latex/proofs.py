"""Sets the proof of a lower bound in LaTeX, with numbered steps and a picture of its profiles."""

from ...model.narrative import Narrative
from ..proofs import case_heading
from ..result import ResultData
from ..scene import SKETCH_CAPTION, sketch_panels
from .blocks import environment, paragraphs, part
from .mathematics import formula, prose
from .pictures import picture
from .theorems import scope_of

_LABELS = r"\renewcommand{\labelenumi}{(\arabic{enumi})}\setlength{\itemsep}{0pt}\setlength{\parskip}{0.4ex}"


def proof(narrative: Narrative, result: ResultData) -> str:
    """Return a proof. It first says which bound it proves, since a search may prove less than was asked."""
    bound = result.details.get("lower") or result.value or result.details["at_least"]
    blocks = [f"We prove the bound {formula(bound)} for {scope_of(result)}.\n{prose(narrative.supposition)}"]
    for number, case in enumerate(narrative.cases, 1):
        heading = case_heading(narrative, number)
        items = "\n".join([_LABELS, *(rf"\item {prose(step.sentence)}" for step in case.steps)])
        blocks += [(heading and rf"\emph{{{heading}}} ") + prose(case.opening), environment("enumerate", items)]
        if case.sketch and (drawing := picture(sketch_panels(case.sketch))):
            blocks.append(f"{SKETCH_CAPTION}\\nopagebreak\n{drawing}")
    return part("proof", environment("proof", paragraphs(*blocks)))
