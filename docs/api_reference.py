"""Writes the API reference from the docstrings: `python docs/api_reference.py > docs/api.md`.

A docstring is read as paragraphs, examples that start with `>>>`, and sections such as `Args:` with an indented body.
"""

import inspect
import re
import sys
import textwrap
from typing import Any

import cflp_verify
from cflp_verify.api.keywords import KEYWORD_GROUPS
from cflp_verify.commands import COMMANDS

INTRODUCTION = """\
# Python API

<!-- Made from the docstrings by `python docs/api_reference.py > docs/api.md`. Edit those, not this page. -->
<!-- fmt:off -->

Each [command](commands.md) is a function of the same name in `cflp_verify`, with `_` for `-`. It takes the command's
flags as keywords, prints nothing, and returns [`Results`](#results). Bad input, such as a misspelt keyword, comes back
as a result with the verdict `error`. [Using Python](python.md) is an introduction, and [the glossary](glossary.md)
defines the terms. `help(check)` shows the same text as this page, with the types of the parameters.

Every example here is run by the tests."""

ALIASES = {
    "Number": "The type of a position or a cost, for annotations: `fractions.Fraction`.",
    "Reports": "The type of a mechanism's first argument, for annotations: a list of `Number`.",
    "MechanismCall": "The type of an axiom's first argument: a function from a profile to the mechanism's result.",
    "Rule": "Another name for `MechanismCall`.",
    "Unknown": "Another name for `UnknownMechanism`.",
    "__version__": "The version of the package, as text.",
}
_SECTION = re.compile(r"([A-Z][a-z]+(?: [a-z]+)?):")
_LISTS = {"Args": "Parameters", "Parameters": "Parameters", "Attributes": "Attributes", "Raises": "Raises"}
_WIDTH = 120


def definitions() -> dict[str, Any]:
    """Return every public function and class, by name."""
    return {name: getattr(cflp_verify, name) for name in [*cflp_verify.__all__, "list"] if name not in ALIASES}


def reference_page() -> str:
    """Return the text of docs/api.md."""
    public = definitions()
    commands = sorted(name.replace("-", "_") for name in COMMANDS)
    results = ["Results", "Result", "Verdict", "Witness"]
    errors = [name for name, each in public.items() if inspect.isclass(each) and issubclass(each, BaseException)]
    others = [name for name in public if name not in (*commands, *results, *errors)]
    chapters = {
        "Commands": commands,
        "What the commands return": results,
        "Stating a problem": others,
        "Exceptions": errors,
    }
    blocks = [INTRODUCTION]
    blocks.append("\n".join(f"- {title}: {_links(names)}" for title, names in chapters.items()))
    for title, names in chapters.items():
        blocks.append(f"## {title}")
        for name in names:
            blocks += _entry(name, public[name])
        if title == "Commands":
            blocks += _shared_keywords()
    blocks += ["## Other names", _bullets(ALIASES)]
    return "\n\n".join(blocks) + "\n"


def _links(names: list[str]) -> str:
    return ", ".join(f"[`{name}`](#{name.lower()})" for name in names)


def _shared_keywords() -> list[str]:
    blocks = ["## Shared keywords"]
    for title, group in KEYWORD_GROUPS.items():
        blocks += [f"### {title}", _bullets(group)]
    return blocks


def _entry(name: str, definition: Any) -> list[str]:
    """Return the blocks of Markdown that describe one function or class."""
    if inspect.isclass(definition):
        return [f"### {name}", *_markdown(inspect.getdoc(definition) or ""), *_members(definition)]
    # The function under the decorator has its docstring without the shared keywords, which the page lists once.
    description = _markdown(inspect.getdoc(inspect.unwrap(definition)) or "")
    blocks = [f"### {name}", f"```python\n{_wrapped(_signature(name, definition), ' ' * 4)}\n```", *description]
    parameters = inspect.signature(definition).parameters
    shared = [title.lower() for title, group in KEYWORD_GROUPS.items() if group.keys() <= parameters.keys()]
    if shared:
        links = ", ".join(f"[{title}](#{title.replace(' ', '-')})" for title in shared)
        blocks.append(f"The other parameters are shared: {links}.")
    return blocks


def _signature(name: str, function: Any) -> str:
    """Return a function's signature without `self`, and without types, whose text differs between Python versions."""
    parameters = inspect.signature(function).parameters.values()
    untyped = [each.replace(annotation=each.empty) for each in parameters if each.name not in ("self", "cls")]
    return f"{name}{inspect.Signature(untyped)}"


def _members(owner: type) -> list[str]:
    """Return a list of the class's public properties and methods that have a docstring, inherited ones included."""
    members: dict[str, str] = {}
    for base in owner.__mro__:
        if not base.__module__.startswith("cflp_verify"):
            continue
        for name, member in vars(base).items():
            if name.startswith("_") and name != "__call__":
                continue
            if isinstance(member, property) and member.__doc__:
                members.setdefault(name, _summary(member))
            elif inspect.isfunction(member) and member.__doc__:
                members.setdefault(_signature(name, member), _summary(member))
    return ["**Properties and methods**", _bullets(members)] if members else []


def _summary(member: object) -> str:
    """Return the text of a docstring before its first example or section, on one line."""
    text = re.split(rf"^(?:>>>|{_SECTION.pattern}$)", inspect.getdoc(member) or "", flags=re.MULTILINE)[0]
    return " ".join(text.split())


def _markdown(docstring: str) -> list[str]:
    """Return a docstring as blocks of Markdown."""
    blocks = []
    # A new part starts at each line that follows a blank one and is not indented.
    for part in re.split(r"\n\n(?=\S)", docstring):
        first, _, rest = part.partition("\n")
        section = _SECTION.fullmatch(first)
        if section is None or not rest.startswith(" "):
            blocks += _paragraphs(part)
        elif section[1] in _LISTS:
            blocks += [f"**{_LISTS[section[1]]}**", _bullets(_items(textwrap.dedent(rest)))]
        else:
            blocks += [f"**{section[1]}**", *_paragraphs(textwrap.dedent(rest))]
    return blocks


def _paragraphs(text: str) -> list[str]:
    """Return the paragraphs of a text, with each example in a code fence."""
    blocks = []
    for paragraph in text.split("\n\n"):
        prose, prompt, example = paragraph.partition(">>> ")
        if prose.strip():
            blocks.append(prose.rstrip())
        if prompt:
            indent = prose.rpartition("\n")[2]
            blocks.append(f"```pycon\n{textwrap.dedent(indent + prompt + example)}\n```")
    return blocks


def _items(text: str) -> dict[str, str]:
    """Return the entries of a section such as `Args:`. Each is `name: text`, with any further lines indented."""
    entries = [entry.partition(":") for entry in re.split(r"\n(?=\S)", text)]
    return {name: " ".join(description.split()) for name, _, description in entries}


def _bullets(items: dict[str, str]) -> str:
    return "\n".join(_wrapped(f"- `{name}`: {text}", " " * 4) for name, text in items.items())


def _wrapped(line: str, indent: str) -> str:
    return textwrap.fill(line, _WIDTH, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)


if __name__ == "__main__":
    sys.stdout.buffer.write(reference_page().encode())
