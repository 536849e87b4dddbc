"""Writes results for other programs: as JSON, as JUnit XML and as SMT-LIB queries."""

import json
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ..model.files import write_atomically
from ..version import VERSION
from .explanation import failure_lines
from .result import ERROR, ResultData
from .summary import grouped, leading, printable, property_text, subject_text

SCHEMA = 1


def versions(results: Sequence[ResultData]) -> dict[str, str]:
    """Return the versions of cflp-verify and of the tools that the results rest on."""
    packages = {"z3": "z3-solver", "sympy": "sympy"}
    if any("recheck" in result.details for result in results):
        packages["cvc5"] = "cvc5"
    found = {"cflp-verify": VERSION}
    for name, package in packages.items():
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(package)
    return found


def json_document(results: Sequence[ResultData]) -> dict[str, Any]:
    """Return the document that `--json` prints."""
    return {"schema": SCHEMA, "versions": versions(results), "results": [result.to_json() for result in results]}


def junit_document(results: Sequence[ResultData]) -> str:
    """Return JUnit XML with a test case for each claim, and for each result that belongs to no claim.

    An undecided case fails. None is marked as skipped, since a CI system would let that pass.
    """
    cases = list(grouped(results, lambda result: result.claimed or id(result)).values())
    errors = sum(leading(case).exit_code == ERROR for case in cases)
    failures = sum(not leading(case).ok for case in cases) - errors
    attributes = {"name": "cflp-verify", "tests": str(len(cases)), "errors": str(errors), "failures": str(failures)}
    root = ElementTree.Element("testsuites", attributes)
    suite = ElementTree.SubElement(root, "testsuite", attributes)
    suite.extend([_test_case(case) for case in cases])
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"


def _test_case(results: Sequence[ResultData]) -> ElementTree.Element:
    first = leading(results)
    name = first.claim or f"{property_text(first) or 'input'} [{first.scope}]"
    seconds = f"{sum(result.seconds for result in results):.3f}"
    test = ElementTree.Element("testcase", name=printable(name), classname=printable(_class_name(first)), time=seconds)
    if not first.ok:
        message = printable(first.reason or (first.witness.explanation if first.witness else first.verdict))
        tag = "error" if first.exit_code == ERROR else "failure"
        failure = ElementTree.SubElement(test, tag, type=first.verdict.value, message=message)
        failure.text = printable("\n".join(failure_lines(results)))
    return test


def _class_name(result: ResultData) -> str:
    """Return the name under which JUnit groups a result: that of its claims file, or else of its mechanism."""
    if not result.claimed:
        return subject_text(result)
    place = result.claimed.place  # FILE:LINE, or FILE alone
    return Path(place.rpartition(":")[0] or place).name


def export_queries(results: Sequence[ResultData], folder: Path, more: dict[str, Any]) -> None:
    """Write a file for each distinct query, and `index.json`, which lists the queries that each result rests on.

    The keys of `more` are added to the index.
    """
    distinct = {query.name: query for result in results for query in result.queries}
    for name, query in distinct.items():
        write_atomically(folder / f"{name}.smt2", f"; Asks whether {query.purpose}.\n{query.text}")
    index = json_document(results) | more
    for entry, result in zip(index["results"], results, strict=True):
        entry["queries"] = [{"file": f"{q.name}.smt2", "asks": q.purpose, "status": q.status} for q in result.queries]
    write_atomically(folder / "index.json", json.dumps(index, indent=1) + "\n")
