"""The command `claims`, which checks the user's own claims files."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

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
from ..audit.reading import read_claims
from ..model.errors import InputError
from .flags import add_certificates, add_claim_flags


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE.toml", nargs="+")
    add_claim_flags(parser)
    add_certificates(parser)


@command
def claims(
    *files: File | Sequence[File],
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
    """Check every claim in TOML claims files.

    Args:
        *files: The paths of the files.
        thorough: Whether to check the larger ranges of sizes that the claims give.

    Returns:
        A result for each setting of each claim. Since a claim may expect a refutation, test `ok`, which says whether
        every claim came out as expected.

    Example:
        >>> from pathlib import Path
        >>> from cflp_verify import claims
        >>> file = Path("mean.claims.toml")
        >>> _ = file.write_text('''
        ... [[claim]]
        ... mechanism = "mean"
        ... property = "truthful"
        ... setting = { n = 2 }
        ... expect = "refuted"
        ... ''')
        >>> claims(file).ok
        True
    """
    shared = shared_keywords(locals())
    paths = dict.fromkeys(Path(file) for each in files for file in as_list(each))
    if not paths:
        raise InputError("name at least one claims file")
    read = [claim for path in paths for claim in read_claims(path, thorough)]
    return run_claims(read, read_options(shared), read_evidence(shared))
