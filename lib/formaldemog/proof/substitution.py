"""Putting values into formulas that hold defined names and bound variables."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy as sp


def written_out(value: Any) -> Any:
    """A formula with every defined name replaced by what it stands for."""
    return _opened(value, lambda node: True)


def unfolded(value: Any) -> Any:
    """A defined name as its definition reads, with the names in that kept. Else the value."""
    if not hasattr(value, "body"):
        return value
    return value.body.xreplace(dict(zip(value.parameters, value.args, strict=True)))


def substitute(value: Any, values: Mapping[Any, Any]) -> Any:
    """Replace free symbols all at once, opening the definitions that hide one of them."""
    values = {old: sp.sympify(new) for old, new in values.items() if old != new}

    def hides(node: Any) -> bool:
        return bool((written_out(node.body).free_symbols - set(node.parameters)) & set(values))

    return _put(_opened(value, hides), values) if values else value


def _opened(value: Any, wanted: Callable[[Any], bool]) -> Any:
    if not value.args and not hasattr(value, "body"):
        return value
    arguments = [_opened(each, wanted) for each in value.args]
    if hasattr(value, "body") and wanted(value):
        body = written_out(value.body)
        return _put(body, dict(zip(value.parameters, arguments, strict=True)))
    return value if tuple(arguments) == value.args else value.func(*arguments)


def _symbols_in(values: Iterable[Any]) -> set[Any]:
    return set().union(*(written_out(value).free_symbols for value in values))


def _put(value: Any, values: Mapping[Any, Any]) -> Any:
    values = {old: new for old, new in values.items() if old != new and value.has(old)}
    if not values:
        return value
    if value in values:
        return values[value]
    incoming = set(values) | _symbols_in(values.values())

    def bind(body: Any, variable: Any) -> tuple[Any, Any]:
        if variable not in incoming:
            return _put(body, values), variable
        others = {old: new for old, new in values.items() if old != variable}
        if variable not in _symbols_in(others.values()):
            return substitute(body, others), variable
        renamed = sp.Dummy(variable.name, **variable.assumptions0)
        return substitute(body, {**others, variable: renamed}), renamed

    if isinstance(value, sp.Integral | sp.Sum | sp.Product) and len(value.limits[-1]) == 3:
        *inner, (variable, low, high) = value.limits
        body, variable = bind(
            value.func(value.function, *inner) if inner else value.function, variable
        )
        return value.func(body, (variable, _put(low, values), _put(high, values)))
    if isinstance(value, sp.Limit):
        body, variable = bind(value.args[0], value.args[1])
        return sp.Limit(body, variable, _put(value.args[2], values), value.args[3])
    if isinstance(value, sp.Subs):
        body = value.expr
        *inner, (variable, point) = zip(value.variables, value.point, strict=True)
        body, variable = bind(sp.Subs(body, *zip(*inner, strict=True)) if inner else body, variable)
        return sp.Subs(body, variable, _put(point, values))
    if isinstance(value, sp.Derivative) and incoming & set(value.variables):
        *inner, (variable, order) = value.variable_count
        body = sp.Derivative(value.expr, *inner, evaluate=False) if inner else value.expr
        point = values.get(variable, variable)
        others = {old: new for old, new in values.items() if old != variable}
        taken = _symbols_in([body, *others.values()])
        plain = point.is_Symbol and not hasattr(point, "body") and point not in taken
        renamed = point if plain else sp.Dummy(variable.name, **variable.assumptions0)
        found = sp.Derivative(
            substitute(body, {**others, variable: renamed}), (renamed, order), evaluate=False
        )
        return found if plain else sp.Subs(found, renamed, point)
    return value.func(*(_put(each, values) for each in value.args))
