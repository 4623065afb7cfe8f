"""The page's side of a problem. This runs in the browser, and takes and gives JSON."""

import json
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ...proof.checker import StepError
from ...proof.formulas import formula, reading_with
from ...proof.problems import IMPORTS, SIDE, Problem

Fields = dict[str, str]


@dataclass
class _Desk:
    problem: Problem
    names: dict[str, Any]
    kept: list[Fields] = field(default_factory=list)


_desks: dict[str, _Desk] = {}


def answer(message: str) -> str:
    """Typeset `line`, or check the last of `steps`, of which the others were accepted before."""
    request = json.loads(message)
    try:
        desk = _desk(request["problem"])
        with reading_with(desk.names):
            if "steps" in request:
                return json.dumps(_check(desk, request["steps"]))
            return json.dumps({"tex": formula(request["line"]).tex})
    except (InputError, StepError) as error:
        return json.dumps({"error": str(error)})


def _desk(data: dict[str, Any]) -> _Desk:
    """Only the book's own lines are run as Python. What the reader types goes to `formula`."""
    source = f"{data['symbols']}\n{data['call']}"
    if source not in _desks:
        scope: dict[str, Any] = {}
        exec(IMPORTS, scope)
        tools = dict(scope)
        exec(data["symbols"], scope)
        names = {name: thing for name, thing in scope.items() if thing is not tools.get(name)}
        problem = eval(data["call"], scope)
        between = data["solution"][:-1]
        route = [formula(step["fields"]["line"], names=names) for step in between]
        problem.follow(route)
        _desks[source] = _Desk(problem, names)
    return _desks[source]


def _check(desk: _Desk, steps: list[Fields]) -> dict[str, Any]:
    problem, (*earlier, new) = desk.problem, steps
    while desk.kept != earlier[: len(desk.kept)]:
        desk.kept.pop()
        problem.undo()
    for fields in [*earlier[len(desk.kept) :], new]:
        reason = fields.get("reason") or "no reason given"
        problem.step(fields["line"], reason, **_how(fields, desk.names))
        if len(problem.work.steps) == len(desk.kept):
            return {"remark": problem.remark}
        desk.kept.append(fields)
    step = problem.work.steps[-1]
    return {
        "tex": step.line.tex,
        "status": str(step.strength),
        "missing": [condition.tex for condition in step.missing],
        "remark": problem.remark,
        "solved": problem.solved,
    }


def _how(fields: Fields, names: dict[str, Any]) -> dict[str, Any]:
    """The form's fields, as the keywords of `step`."""
    how: dict[str, Any] = {"relation": fields.get("relation", "=")}
    for first, second, move in (("old", "new", "a change of variable"), ("u", "v", "parts")):
        if (first in fields) != (second in fields):
            raise InputError(f"fill in both boxes for {move}, or neither")
    if "old" in fields:
        old = formula(fields["old"]).value
        if not old.is_Symbol:
            raise InputError("the left box of a change of variable takes the old variable alone")
        how["change"] = {old: fields["new"]}
    if "u" in fields:
        how["parts"] = fields["u"], fields["v"]
    if "antiderivative" in fields:
        how["antiderivative"] = fields["antiderivative"]
    if move := fields.get("both_sides", ""):
        if SIDE not in move:
            raise InputError(f"write what was done to each side with the word {SIDE}: log({SIDE})")
        how["both_sides"] = lambda side: formula(move, names=names | {SIDE: side}).value
    return how
