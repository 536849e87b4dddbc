"""Results for other programs: JSON, JUnit XML and SMT-LIB."""

import json
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ..model.files import write_atomically
from ..version import VERSION
from .result import ResultData
from .summary import grouped, leading, printable, property_text, subject_text
from .text import failure_lines

SCHEMA = 1


def versions(results: Sequence[ResultData]) -> dict[str, str]:
    packages = {"z3": "z3-solver", "sympy": "sympy"}
    packages |= {"cvc5": "cvc5"} if any("recheck" in result.details for result in results) else {}
    found = {"cflp-verify": VERSION}
    for name, package in packages.items():
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(package)
    return found


def json_document(results: Sequence[ResultData]) -> dict[str, Any]:
    return {"schema": SCHEMA, "versions": versions(results), "results": [result.to_json() for result in results]}


def junit_document(results: Sequence[ResultData]) -> str:
    """A test case for each claim, or for each result that belongs to none. An undecided one fails; none is skipped."""
    cases = list(grouped(results, lambda result: result.claimed or id(result)).values())
    errors = sum(leading(case).exit_code == 2 for case in cases)
    counts = {"tests": len(cases), "errors": errors, "failures": sum(not leading(case).ok for case in cases) - errors}
    attributes = {"name": "cflp-verify", **{key: str(count) for key, count in counts.items()}}
    root = ElementTree.Element("testsuites", attributes)
    suite = ElementTree.SubElement(root, "testsuite", attributes)
    for case in cases:
        first = leading(case)
        name = first.claim or f"{property_text(first) or 'input'} [{first.scope}]"
        home = (
            Path(first.claimed.place.rpartition(":")[0] or first.claimed.place).name
            if first.claimed
            else subject_text(first)
        )
        seconds = f"{sum(result.seconds for result in case):.3f}"
        test = ElementTree.SubElement(suite, "testcase", name=printable(name), classname=printable(home), time=seconds)
        if not first.ok:
            message = printable(first.reason or (first.witness.explanation if first.witness else first.verdict))
            tag = "error" if first.exit_code == 2 else "failure"
            failure = ElementTree.SubElement(test, tag, type=first.verdict.value, message=message)
            failure.text = printable("\n".join(failure_lines(case)))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"


def export_queries(results: Sequence[ResultData], folder: Path, more: dict[str, Any]) -> None:
    """A file for each distinct query, and `index.json`, which lists for each result the queries that it rests on."""
    distinct = {query.name: query for result in results for query in result.queries}
    for name, query in distinct.items():
        write_atomically(folder / f"{name}.smt2", f"; Asks whether {query.purpose}.\n{query.text}")
    index = json_document(results) | more
    for entry, result in zip(index["results"], results, strict=True):
        entry["queries"] = [{"file": f"{q.name}.smt2", "asks": q.purpose, "status": q.status} for q in result.queries]
    write_atomically(folder / "index.json", json.dumps(index, indent=1) + "\n")
