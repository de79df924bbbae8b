"""Working a formula out, with the steps that show how."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from trunkline.core.calendars import Calendar
from trunkline.core.phrases import Capitalised, Phrase, sum_of
from trunkline.offers.defined.formulas.bands import BEFORE, LOWEST
from trunkline.offers.defined.formulas.functions import FUNCTIONS, TABLE_FUNCTIONS, whole
from trunkline.offers.defined.formulas.kinds import table_named
from trunkline.offers.defined.formulas.syntax import Constant, FormulaNode, FunctionCall, Name
from trunkline.offers.defined.formulas.tables import PriceTable, read_cell
from trunkline.offers.defined.formulas.values import Duration, Share, Value, bounded, shown

# How tightly words hold together, beside the ranks of the operators.
WORDS, OR, AND, _ATOM = 0, 1, 2, 9
_MOST_PARTS_SHOWN = 20


class Named(NamedTuple):
    """The value of a name, what the working calls it, and the steps that led to it."""

    value: Value
    label: object = ""
    steps: Sequence[Phrase] = ()


class Inputs(Protocol):
    """All that a formula can read."""

    @property
    def tables(self) -> Mapping[str, PriceTable]: ...

    @property
    def working_days(self) -> Calendar: ...

    def read(self, name: str) -> Named: ...

    def is_given(self, name: str) -> bool: ...

    def months_left_in(self, first: int, last: int | None) -> Fraction: ...


class Worked(NamedTuple):
    """A value, and its formula with the figures filled in. `rank` says when that needs brackets."""

    value: Any
    words: object
    rank: int = _ATOM

    @property
    def is_plain(self) -> bool:
        return self.rank == _ATOM

    def within(self, rank: int) -> object:
        return Phrase("({inner})", inner=self.words) if self.rank < rank else self.words


def in_words(value: object, name: str, arguments: Sequence[Worked]) -> Worked:
    """A function's or an operator's value, with the words for how it came about."""
    function = FUNCTIONS[name]
    if not function.rank:
        return Worked(value, function.say(*(each.within(OR) for each in arguments)), WORDS)
    *left, right = arguments
    words = [*(each.within(function.rank) for each in left), right.within(function.rank + 1)]
    if name == "×" and isinstance(arguments[0].value, Share):
        return Worked(
            value, Phrase("{share} of {base}", share=words[0], base=words[1]), function.rank
        )
    return Worked(value, function.say(*words), function.rank)


class Evaluation:
    """One run of a formula that has been checked. `steps` gathers its working."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._steps: dict[str, Phrase] = {}

    @property
    def steps(self) -> list[Phrase]:
        return list(self._steps.values())

    def of(self, node: FormulaNode) -> Worked:
        if isinstance(node, Constant):
            return Worked(node.value, shown(node.value))
        if isinstance(node, Name):
            value, label, steps = self._inputs.read(node.name)
            self._note(*steps)
            words = shown(value)
            return Worked(
                value, Phrase("{value} ({name})", value=words, name=label) if label else words
            )
        assert isinstance(node, FunctionCall)
        if node.function in TABLE_FUNCTIONS:
            return self._from_table(node)
        match node.function, node.arguments:
            case "if", arguments:
                return self._chosen(arguments)
            case "and" | "or", [left, right]:
                return self._joined(node.function == "and", left, right)
            case "given", [Name(name=name)]:
                return Worked(
                    self._inputs.is_given(name), Phrase("{name} is given", name=name), WORDS
                )
            case "months_left_in", arguments:
                return self._months_left(*(whole(self.of(each).value, 1200) for each in arguments))
        return self._applied(node.function, [self._part(each) for each in node.arguments])

    def _note(self, *steps: Phrase) -> None:
        """A value or a cell that is read twice is explained once."""
        self._steps.update((repr(step.to_json()), step) for step in steps)

    def _part(self, node: FormulaNode) -> Worked:
        """A function within a formula gets a step of its own, to keep sentences short."""
        part = self.of(node)
        if part.rank != WORDS:
            return part
        result = shown(part.value)
        self._note(Phrase("{formula} = {result}.", formula=Capitalised(part.words), result=result))
        return Worked(part.value, result)

    def _applied(self, name: str, arguments: list[Worked]) -> Worked:
        function, values = FUNCTIONS[name], [each.value for each in arguments]
        first = [self._inputs.working_days] if function.needs_calendar else []
        value = function.apply(*first, *values)
        if isinstance(value, Fraction):
            bounded(value)
        return in_words(value, name, arguments)

    def _joined(self, needs_both: bool, left: FormulaNode, right: FormulaNode) -> Worked:
        first = self.of(left)
        if first.value != needs_both:
            return first
        second, rank = self.of(right), AND if needs_both else OR
        a, b = first.within(rank), second.within(rank)
        words = Phrase("{a} and {b}", a=a, b=b) if needs_both else Phrase("{a} or {b}", a=a, b=b)
        return Worked(second.value, words, rank)

    def _chosen(self, arguments: Sequence[FormulaNode]) -> Worked:
        for condition, branch in zip(arguments[:-1:2], arguments[1::2], strict=True):
            test = self.of(condition)
            subject = self._inputs.read(condition.name).label if isinstance(condition, Name) else ""
            what = Capitalised(subject or test.words)
            self._note(Phrase("{what}: {answer}.", what=what, answer=shown(test.value)))
            if test.value:
                return self.of(branch)
        return self.of(arguments[-1])

    def _months_left(self, first: int, last: int | None = None) -> Worked:
        months = self._inputs.months_left_in(first, last)
        name = Phrase("months left from month {first} on", first=first)
        if last is not None:
            name = Phrase("months left in months {first} to {last}", first=first, last=last)
        return Worked(months, Phrase("{value} ({name})", value=shown(months), name=name))

    def _from_table(self, node: FunctionCall) -> Worked:
        table, column = table_named(node.arguments[0], self._inputs.tables)
        asked = [self._part(each) for each in node.arguments[1:]]
        keys = [each.value for each in asked]
        if node.function == "lookup":
            value = table.find(column, keys)
            words = shown(value)
        else:
            value, parts = (_tiers if node.function == "tiers" else _compound)(table, column, keys)
            words = Phrase("{formula} = {result}", formula=parts, result=shown(value))
        title = table.title_of(column)
        if keys:
            title = Phrase("{what} for {keys}", what=title, keys=[each.words for each in asked])
        self._note(Phrase("{what}: {answer}.", what=title, answer=words, clause=table.clause))
        return Worked(value, shown(value))


def _tiers(table: PriceTable, column: str, keys: list[Any]) -> tuple[Value, object]:
    """Each unit of the last key at the rate of the band in which it lies."""
    quantity, amount, parts = keys[-1], Fraction(0), []
    bands = table.bands_under(keys[:-1])
    if not bands or (quantity, BEFORE) >= bands[-1][0].high:
        raise table.refusal(keys)
    for band, entry in bands:
        # In "1 to 2000" the first unit begins at nought.
        is_first_unit = band.is_whole and band.low[1] == BEFORE and band is bands[0][0]
        low = 0 if band.low == LOWEST else max(band.low[0] - is_first_unit, 0)
        if (count := min(quantity, band.high[0]) - low) > 0:
            rate: Any = table.value_in(entry, column, keys)
            amount = bounded(amount + count * rate)
            units = Duration(count) if isinstance(quantity, Duration) else Fraction(count)
            parts.append(Phrase("{count} × {price}", count=shown(units), price=shown(rate)))
    return amount, sum_of(parts) if 0 < len(parts) <= _MOST_PARTS_SHOWN else "…" if parts else 0


def _compound(table: PriceTable, column: str, keys: list[Any]) -> tuple[Value, object]:
    """1, grown by each rise whose last key, such as its year, has been reached."""
    factor, parts = Fraction(1), []
    for entry in table.entries_under(keys[:-1]):
        reached = read_cell(entry.cells[len(keys) - 1])
        if isinstance(reached, Fraction) and reached <= keys[-1]:
            rise: Any = table.value_in(entry, column, keys)
            factor = bounded(factor * (1 + rise))
            parts.append(Phrase("(1 + {rise})", rise=shown(rise)))
    words: object = 1 if len(parts) <= _MOST_PARTS_SHOWN else "…"
    for index, part in enumerate(parts if words == 1 else ()):
        words = Phrase("{count} × {price}", count=words, price=part) if index else part
    return factor, words
