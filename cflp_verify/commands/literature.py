"""The command `literature`, which checks published results about the built-in mechanisms."""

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
from ..audit.shipped import LITERATURE, shipped_claims
from .flags import add_certificates, add_claim_flags


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("ids", metavar="CLAIM", nargs="*", help="such as far-end or median.max (default: all)")
    add_claim_flags(parser)
    add_certificates(parser)


@command
def literature(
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
    """Check the published results about the built-in mechanisms, which ship as claims.

    Args:
        *ids: The claims to check, such as `"median"`, which also selects `"median.max"`; by default all of them.
        thorough: Whether to check the larger ranges of sizes that the claims give.

    Returns:
        A result for each setting of each claim. Since a claim may expect a refutation, test `ok`, which says whether
        every claim came out as expected.

    Example:
        >>> from cflp_verify import literature
        >>> literature("median.max").ok
        True
    """
    shared = shared_keywords(locals())
    wanted = [name for each in ids for name in as_list(each)]
    return run_claims(shipped_claims(LITERATURE, wanted, thorough), read_options(shared), read_evidence(shared))
