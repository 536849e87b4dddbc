"""The command `paper`, which audits the paper on the capacitated problem."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence

from ..api.asking import as_list
from ..api.evidence import read_evidence
from ..api.keywords import (
    File,
    Progress,
    command,
    shared_keywords,
)
from ..api.results import Results
from ..api.running import read_options, run_claims
from ..audit.shipped import CITATION, PAPER, is_certified_by_default, shipped_claims
from .flags import add_certificates, add_claim_flags


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("ids", metavar="CLAIM", nargs="*", help="such as thm2 or ex1 (default: all)")
    add_claim_flags(parser)
    add_certificates(parser)


@command
def paper(
    *ids: str | Sequence[str],
    thorough: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    scheduler: str | None = None,
    recheck: bool = False,
    keep_queries: bool = False,
    progress: Progress | None = None,
    certify: bool = False,
    export_lean: File | None = None,
    latex: File | None = None,
) -> Results:
    """Check the claims of Auricchio, Wang and Zhang's paper on facility location with capacities (IJCAI 2024).

    Args:
        *ids: The claims to check, such as `"thm2"`, which also selects `"thm2.instance"`; by default all of them.
        thorough: Whether to check the larger ranges of sizes that the claims give. Without this or `ids`, only the
            theorems' own statements and one setting of each refutation get certificates.

    Returns:
        A result for each setting of each claim. Since a claim may expect a refutation, test `ok`, which says whether
        every claim came out as expected.

    Example:
        >>> from cflp_verify import paper
        >>> paper("ex1").ok
        True
    """
    shared = shared_keywords(locals())
    wanted = [name for each in ids for name in as_list(each)]
    claims, options, evidence = shipped_claims(PAPER, wanted, thorough), read_options(shared), read_evidence(shared)
    if wanted or thorough:
        return run_claims(claims, options, evidence, CITATION)
    return run_claims(claims, options, evidence, CITATION, is_certified_by_default)
