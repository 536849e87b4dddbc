"""Which arguments a function takes, and whether its second is the setting."""

import ast
import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any

from ...model.errors import LoadError, unknown_name
from ...model.setting import Setting
from ...model.user_code import code_of
from .syntax import parse, source_text

_OF_A_SETTING = {name for name in (*vars(Setting), *Setting.__annotations__) if not name.startswith("_")}
_PLAIN_TYPES = ("int", "float", "bool", "str", "list", "tuple", "Fraction", "Number", "ndarray", "Sequence", "List")


def not_the_setting(name: str, parameter: str) -> LoadError:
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
    """Which of the names the function takes, after its first arguments."""
    parameters = _parameters(function)
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return set(names)
    return {each.name for each in parameters[positional:] if each.kind is not each.POSITIONAL_ONLY} & set(names)


def arguments_lacking(name: str, function: Callable[..., Any], positional: int, given: Collection[str]) -> list[str]:
    parameters = _parameters(function)
    if parameters and len(parameters) < positional and parameters[-1].kind is not parameters[-1].VAR_POSITIONAL:
        raise LoadError(f"{name} must take at least {positional} arguments")
    named = [each for each in parameters[positional:] if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return [each.name for each in named if each.default is each.empty and each.name not in given]


def numeric_defaults(function: Callable[..., Any], positional: int) -> list[str]:
    """The arguments whose default is a number, unless `partial` has fixed them."""
    fixed = getattr(function, "keywords", {})
    named = _parameters(function)[positional:]
    return [each.name for each in named if type(each.default) in (int, float, Fraction) and each.name not in fixed]


def setting_parameter(name: str, function: Callable[..., Any], params: Mapping[str, Any]) -> tuple[str, bool]:
    """The name of the argument that gets the setting, if one does, and whether it gets it by keyword."""
    signature = _signature(function)
    if signature is None:
        return "", False
    parameters = list(signature.parameters.values())
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        for key in params.keys() - signature.parameters.keys():
            raise LoadError(f"{name}: " + unknown_name("parameter", key, [p.name for p in parameters[1:]]))
    if parameters and parameters[0].name == "self":
        raise LoadError(f"{name} is a method; name it as FILE.py:Class.method, or make an instance and name its method")
    if parameters and parameters[0].name in params and parameters[0].kind is not parameters[0].POSITIONAL_ONLY:
        raise LoadError(
            f"{name} takes the parameter {parameters[0].name} first, but the reports must be the first argument. "
            "Put them first, or call it from a function that does"
        )
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    second = positional[1] if len(positional) > 1 and positional[1].name not in params else None
    if second is not None and second.default is not second.empty and second.name != "setting":
        second = None
    by_keyword = "setting" in [p.name for p in parameters[1:] if p is not second] and "setting" not in params
    second = None if by_keyword else second
    try:
        signature.bind(*[None] * (2 if second else 1), **params, **({"setting": None} if by_keyword else {}))
    except TypeError as error:
        missing = [p.name for p in parameters[1:] if p.default is p.empty and p.name not in (*params, "setting")]
        flags = " ".join(f"--param {each}=VALUE" for each in missing) or "--param"
        raise LoadError(
            f"{name} must take one argument, or two with the setting; give any others with {flags} ({error})"
        ) from None
    if second is not None and second.name != "setting" and _is_plainly_a_value(function, second):
        raise not_the_setting(name, second.name)
    return "setting" if by_keyword else second.name if second else "", by_keyword


def _is_plainly_a_value(function: Callable[..., Any], parameter: inspect.Parameter) -> bool:
    """By its annotation, or because the code computes with it, and neither reads an attribute nor passes it on."""
    annotation = getattr(parameter.annotation, "__name__", str(parameter.annotation))
    if annotation.partition("[")[0].rpartition(".")[2] in _PLAIN_TYPES:
        return True
    if (code := code_of(function)) is None:
        return False
    parents = [
        parent
        for node in ast.walk(parse(source_text(code)))
        if isinstance(node, ast.FunctionDef | ast.Lambda) and getattr(node, "name", "<lambda>") == code.co_name
        if code.co_firstlineno in (each.lineno for each in (node, *getattr(node, "decorator_list", ())))
        for parent in ast.walk(node)
        for child in ast.iter_child_nodes(parent)
        if isinstance(child, ast.Name) and child.id == parameter.name
    ]
    computing = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.BoolOp, ast.Subscript, ast.Slice, ast.If, ast.IfExp)
    return bool(parents) and all(isinstance(parent, computing) for parent in parents)


def reads_a_setting(names_used: Collection[str]) -> bool:
    """Whether code that mentions these names may read an attribute of a setting."""
    return bool(_OF_A_SETTING.intersection(names_used))


def asks_for_an_array(function: Callable[..., Any]) -> bool:
    annotation = str(next((first.annotation for first in _parameters(function)), "")).lower()
    return "ndarray" in annotation and "list" not in annotation
