"""A start and a goal, between which the reader writes the steps."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any, Self

import sympy as sp

from ...errors import InputError
from ..derivation import Derivation, Step
from ..evidence import Status, block
from ..formulas import Formula, callers_names, formula, reading_with
from ..premises import for_all
from ..typeset import SIGNS
from . import progress
from .export import export

# What a chain may have shown, for each relation that a problem asks for.
_ENOUGH = {"=": "=", "<": "<", ">": ">", "<=": "= < <=", ">=": "= > >=", None: "= < >"}


class Words(str):
    """Text with mathematics in it, which a notebook typesets."""

    def _repr_markdown_(self) -> str:
        return str(self)


class Problem:
    """Get from `start` to `goal` by any right steps. `Problem.of` makes one from a derivation.

    `given`, `ranges` and `stand_ins` are those of a Derivation. `task` is the question in words,
    and `number` its number in the book. `relation` is that of the start to the goal, where it is
    not =. `moves` is the fewest steps that solve it: by default 1 if one operation does it and
    there is at most one hint, or else 2. If `literal`, to rearrange is a move, and the goal must be
    written in its own form.
    """

    def __init__(
        self,
        start: Any,
        goal: Any,
        given: Iterable[Any] = (),
        hints: Iterable[str] = (),
        *,
        task: str = "",
        number: str = "",
        relation: str | None = None,
        moves: int | None = None,
        literal: bool = False,
        ranges: Mapping[Any, tuple[float, float]] | None = None,
        stand_ins: Mapping[Any, Any] | None = None,
        **options: Any,
    ) -> None:
        self.work = Derivation(start, given=given, ranges=ranges, stand_ins=stand_ins, **options)
        self.start, self.goal = self.work.start, formula(goal)
        self.givens = list(self.work.givens)
        self.task, self.number, self.relation = task, number, relation
        self.literal = literal
        self.hints = [hints] if isinstance(hints, str) else list(hints)
        self.names = callers_names()
        self.route: list[Formula] = []
        self.book_steps: list[Step] = []
        self.remark = ""
        self._hints_given = 0
        self._moves_made: list[Formula | None] = []  # for each step, its line if that was a move
        self._solved_at: int | None = None
        self._require_sense(moves)
        self.moves = moves or (1 if len(self.hints) < 2 and self._one_move_from(self.start) else 2)

    @classmethod
    def of(
        cls,
        derivation: Derivation,
        task: str = "",
        *,
        number: str = "",
        hints: Iterable[str] | None = None,
        lines: tuple[int, int] | None = None,
    ) -> Self:
        """The problem of deriving this again. It is the solution, and its reasons are the hints.

        `lines=(1, 4)` takes only that stretch of it, where line 0 is its start.
        """
        if not isinstance(derivation, Derivation) or not derivation.steps:
            raise InputError("Problem.of needs a Derivation with at least one step")
        first, last = lines or (0, len(derivation.steps))
        if not 0 <= first < last <= len(derivation.steps):
            raise InputError(f"lines must rise from 0 to at most {len(derivation.steps)}: {lines}")
        written = [derivation.start, *(step.line for step in derivation.steps)]
        start, *between, goal = written[first : last + 1]
        steps = derivation.steps[first:last]
        signs = {step.sign for step in steps}
        if "≈" in signs:
            raise InputError(
                "any line follows from an approximation, if the rest is dropped: "
                "choose the exact steps with lines=(first, last)"
            )
        # A condition that only the solution's own lines need is not part of the question.
        later = [condition for step in derivation.steps[first:] for condition in step.tacit]
        identity = derivation.identity
        if identity and first:
            identity = for_all(identity.variables, start, identity.between)
        problem = cls(
            identity or start,
            goal,
            [given for given in derivation.givens if given not in later],
            [step.reason for step in steps] if hints is None else hints,
            task=task,
            number=number,
            relation=next(sign for sign in ("<", ">", "<=", ">=", "=") if sign in signs),
            moves=1,
            ranges=derivation.ranges,
            stand_ins=derivation.stand_ins,
        )
        problem.book_steps = steps
        problem.follow(between)
        return problem

    def follow(self, lines: Iterable[Formula]) -> None:
        """Take these as the book's lines between start and goal, which always count as moves."""
        self.route = [line for line in lines if line.tex not in (self.start.tex, self.goal.tex)]
        self.moves = max(self.moves, 2 if self.route else 1)

    def without_solution(self) -> tuple[int, bool]:
        """`moves` and `literal` such that the book's lines count though they are not known."""
        if not self.route:
            return self.moves, self.literal
        alone = copy(self)
        with reading_with(self.names):
            for literal in (self.literal, True):
                alone.literal = literal
                if any(alone._place(line, [])[1] for line in self.route):
                    return self.moves, literal
        return 1, self.literal

    def step(self, expression: Any, reason: str, **how: Any) -> Self:
        """Add a line as Derivation.step does, or raise StepError and keep the work as it was.

        A leap to the goal is not kept, though right: `remark` says so.
        """
        self.work.step(expression, reason, **how)
        line = self.work.steps[-1].line
        at_goal, moved = self._place(line, self.route)
        if at_goal and len(self._moves()) + 1 < self.moves:
            self.work.steps.pop()
            self.remark = "That is the goal, but it takes more moves: show a line on the way to it."
            return self
        self._moves_made.append(line if moved else None)
        self.remark = "" if at_goal or moved else "That line is right, but it adds nothing."
        if at_goal and not self.solved:
            if (shown := self.work.overall_sign()) in _ENOUGH[self.relation].split():
                self._solved_at = len(self.work.steps)
            else:
                self.remark = f"These steps show {shown}, and the problem asks for more."
        if self.solved:
            proved = all(step.strength == Status.PROVED for step in self.work.steps)
            self.remark = "Solved." if proved else "Solved, with a step checked only numerically."
        return self

    @property
    def solved(self) -> bool:
        """Whether right steps have reached the goal, with their working shown."""
        return self._solved_at is not None

    @property
    def result(self) -> Any:
        """The last line."""
        return self.work.result

    def undo(self) -> Self:
        """Take back the last line."""
        if self._solved_at == len(self.work.steps):
            self._solved_at = None
        if self.work.steps:
            self.work.steps.pop()
            self._moves_made.pop()
        if not self.solved:
            self.remark = ""
        return self

    def restart(self) -> Self:
        """Take back every line."""
        while self.work.steps:
            self.undo()
        self.remark = ""
        return self

    def hint(self) -> Words:
        """The next hint."""
        if self._hints_given == len(self.hints):
            return Words("There are no more hints." if self.hints else "There are no hints.")
        self._hints_given += 1
        number = f"Hint {self._hints_given} of {len(self.hints)}"
        return Words(f"{number}: {self.hints[self._hints_given - 1]}")

    def solution(self) -> Derivation:
        """The derivation from which the problem was made."""
        if not self.book_steps:
            raise InputError("this problem comes without its solution: try hint()")
        work = self.work
        solution = Derivation(
            work.identity or self.start,
            given=self.givens,
            ranges=work.ranges,
            stand_ins=work.stand_ins,
        )
        solution.steps.extend(self.book_steps)
        return solution

    def markdown(self) -> str:
        """The question, and the work so far."""
        start, goal = self.start.tex, self.goal.tex
        if isinstance(self.goal.value, sp.Eq):
            claim = rf"{start} \quad\Longrightarrow\quad {goal}"
        else:
            claim = f"{start} {SIGNS[self.relation or '=']} {goal}"
        facts = dict.fromkeys(f"${given.tex}$" for given in self.givens)
        given = f"You may use {'; '.join(facts)}." if facts else ""
        title = f"Problem {self.number}".strip()
        return block(
            "problem",
            f"**{title}.** {self.task or 'Show this, one move a line.'}",
            f"$${claim}$$",
            self.work.markdown() if self.work.steps else given,
            f"**{self.remark}**" if self.remark else "",
        )

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        """A problem not yet begun goes with its data, from which the site poses it again."""
        return {}, {} if self.work.steps else {"problem": export(self)}

    def __repr__(self) -> str:
        state = "solved" if self.solved else f"{len(self.work.steps)} steps so far"
        return f"<problem: from {self.start.value} to {self.goal.value}; {state}>"

    def _require_sense(self, moves: int | None) -> None:
        if self.relation not in _ENOUGH:
            raise InputError(f"relation must be =, <, <=, > or >=, not {self.relation!r}")
        if not all(isinstance(hint, str) for hint in self.hints):
            raise InputError("each hint must be text")
        if moves is not None and (not isinstance(moves, int) or moves < 1):
            raise InputError(f"moves must be a whole number, 1 or more, not {moves!r}")
        ends = [self.start.value, self.goal.value]
        if any(isinstance(end, sp.Rel) for end in ends) and not (
            all(isinstance(end, sp.Eq) for end in ends) and self.relation in (None, "=")
        ):
            raise InputError(
                "the start and the goal must both be expressions, or both equations; "
                "for an inequality, give relation='<' or the like"
            )

    def _moves(self) -> list[Formula]:
        return [line for line in self._moves_made if line is not None]

    def _one_move_from(self, line: Formula) -> bool:
        equations = [g.relation for g in self.givens if isinstance(g.relation, sp.Eq)]
        return progress.one_move(line.value, self.goal.value, equations)

    def _place(self, line: Formula, route: list[Formula]) -> tuple[bool, bool]:
        """Whether a right line is the goal, and whether it is a move on the way there."""
        if line.tex not in (self.start.tex, self.goal.tex):
            if any(line.tex == known.tex for known in route):
                return False, True
            reads_as_goal = progress.identical(line.value, self.goal.value)
            if reads_as_goal and progress.shows_working(line.text, line.value, self.start.value):
                return False, True
        if self._same(line, self.goal, route):
            return True, False
        if (  # such as gathering an unknown on one side
            progress.rearranged(line.value, self.start.value)
            and self._one_move_from(line)
            and not self._one_move_from(self.start)
        ):
            return False, True
        return False, not any(
            self._same(line, earlier, route) or progress.padded(line.value, earlier.value)
            for earlier in (self.start, self.goal, *self._moves())
        )

    def _same(self, line: Formula, end: Formula, route: list[Formula]) -> bool:
        """Up to rearrangement, unless to rearrange is itself one of the problem's moves."""
        if progress.identical(line.value, end.value):
            return True
        if self.literal:
            return False
        return progress.rearranged(line.value, end.value) and not any(
            progress.rearranged(other.value, end.value)
            for other in (self.start, *route, self.goal)
            if not progress.identical(other.value, end.value)
        )
