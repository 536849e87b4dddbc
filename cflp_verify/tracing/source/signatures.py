"""Reads from a function's signature which arguments it takes, and whether its second is the setting."""

import ast
import inspect
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ...model.errors import LoadError, unknown_name
from ...model.setting import Setting
from ...model.user_code import code_of
from .syntax import definitions_at, parse, source_text

_OF_A_SETTING = {name for name in (*vars(Setting), *Setting.__annotations__) if not name.startswith("_")}
_PLAIN_TYPES = ("int", "float", "bool", "str", "list", "tuple", "Fraction", "Number", "ndarray", "Sequence", "List")


def not_the_setting(name: str, parameter: str) -> LoadError:
    """Return the error for a second argument that has no value and is not used as the setting."""
    return LoadError(
        f"{name} takes a second argument, {parameter}, that is not used as the setting; "
        f"give its value with --param {parameter}=VALUE, or cover all its values with --every {parameter}. "
        "The reports must be the first argument"
    )


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):  # some built-ins, such as min, publish no signature
        return None


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    signature = _signature(function)
    return [] if signature is None else list(signature.parameters.values())


def keywords_taken(function: Callable[..., Any], names: Iterable[str], positional: int = 1) -> set[str]:
    """Return those of the names that the function takes by keyword, after its first `positional` arguments."""
    parameters = _parameters(function)
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return set(names)
    return {each.name for each in parameters[positional:] if each.kind is not each.POSITIONAL_ONLY} & set(names)


def arguments_lacking(name: str, function: Callable[..., Any], positional: int, given: Collection[str]) -> list[str]:
    """Return the required arguments, after the first `positional`, that are not among those `given`."""
    parameters = _parameters(function)
    if parameters and len(parameters) < positional and parameters[-1].kind is not parameters[-1].VAR_POSITIONAL:
        raise LoadError(f"{name} must take at least {positional} arguments")
    named = [each for each in parameters[positional:] if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return [each.name for each in named if each.default is each.empty and each.name not in given]


def numeric_defaults(function: Callable[..., Any], positional: int) -> list[str]:
    """Return the arguments whose default is a number, except those that `partial` has fixed."""
    fixed = getattr(function, "keywords", {})
    named = _parameters(function)[positional:]
    return [each.name for each in named if type(each.default) in (int, float, Fraction) and each.name not in fixed]


def setting_parameter(name: str, function: Callable[..., Any], params: Mapping[str, Any]) -> tuple[str, bool]:
    """Return the name of the argument that gets the setting, or "", and whether it gets it by keyword.

    Raises `LoadError` if the function cannot be called with the reports, the setting and `params`.
    """
    signature = _signature(function)
    if signature is None:
        return "", False
    parameters = list(signature.parameters.values())
    _require_known_params(name, parameters, params)
    _require_reports_first(name, parameters, params)
    second = _second_argument(parameters, params)
    if "setting" not in params and any(p.name == "setting" and p is not second for p in parameters[1:]):
        _require_callable(name, signature, 1, {**params, "setting": None})
        return "setting", True
    _require_callable(name, signature, 1 if second is None else 2, params)
    if second is None:
        return "", False
    if second.name != "setting" and _is_plainly_a_value(function, second):
        raise not_the_setting(name, second.name)
    return second.name, False


def _require_known_params(name: str, parameters: list[inspect.Parameter], params: Mapping[str, Any]) -> None:
    names = [parameter.name for parameter in parameters]
    unknown = params.keys() - names
    if unknown and not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        raise LoadError(f"{name}: " + unknown_name("parameter", min(unknown), names[1:]))


def _require_reports_first(name: str, parameters: list[inspect.Parameter], params: Mapping[str, Any]) -> None:
    if not parameters:
        return
    first = parameters[0]
    if first.name == "self":
        raise LoadError(f"{name} is a method; name it as FILE.py:Class.method, or make an instance and name its method")
    if first.name in params and first.kind is not first.POSITIONAL_ONLY:
        raise LoadError(
            f"{name} takes the parameter {first.name} first, but the reports must be the first argument. "
            "Put them first, or call it from a function that does"
        )


def _second_argument(parameters: list[inspect.Parameter], params: Mapping[str, Any]) -> inspect.Parameter | None:
    """Return the second positional argument, if it is called `setting` or has no value from elsewhere."""
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(positional) < 2 or positional[1].name in params:
        return None
    second = positional[1]
    return second if second.default is second.empty or second.name == "setting" else None


def _require_callable(name: str, signature: inspect.Signature, positional: int, keywords: Mapping[str, Any]) -> None:
    """Raise `LoadError` unless the signature accepts this many positional arguments and these keywords."""
    try:
        signature.bind(*[None] * positional, **keywords)
    except TypeError as error:
        later = list(signature.parameters.values())[1:]
        missing = [p.name for p in later if p.default is p.empty and p.name not in (*keywords, "setting")]
        flags = " ".join(f"--param {each}=VALUE" for each in missing) or "--param"
        raise LoadError(
            f"{name} must take one argument, or two with the setting; give any others with {flags} ({error})"
        ) from None


def _is_plainly_a_value(function: Callable[..., Any], parameter: inspect.Parameter) -> bool:
    """Return whether an argument is evidently a number or a list, and so not the setting.

    That shows in its annotation, or in code that computes with it and neither reads an attribute nor passes it on.
    """
    annotation = getattr(parameter.annotation, "__name__", str(parameter.annotation))
    if annotation.partition("[")[0].rpartition(".")[2] in _PLAIN_TYPES:
        return True
    if (code := code_of(function)) is None:
        return False
    parents = [
        parent
        for definition in definitions_at(parse(source_text(code)), code.co_firstlineno)
        if getattr(definition, "name", "<lambda>") == code.co_name
        for parent in _parents_of_name(definition, parameter.name)
    ]
    computing = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.BoolOp, ast.Subscript, ast.Slice, ast.If, ast.IfExp)
    return bool(parents) and all(isinstance(parent, computing) for parent in parents)


def _parents_of_name(tree: ast.AST, name: str) -> Iterator[ast.AST]:
    """Yield each node that has this name as a direct child."""
    for parent in ast.walk(tree):
        if any(isinstance(child, ast.Name) and child.id == name for child in ast.iter_child_nodes(parent)):
            yield parent


def reads_a_setting(names_used: Collection[str]) -> bool:
    """Return whether code that mentions these names may read an attribute of a setting."""
    return bool(_OF_A_SETTING.intersection(names_used))


def asks_for_an_array(function: Callable[..., Any]) -> bool:
    """Return whether the first argument is annotated as a numpy array, and not as a list too."""
    annotation = str(next((first.annotation for first in _parameters(function)), "")).lower()
    return "ndarray" in annotation and "list" not in annotation
