"""A formula in words, with labels in place of its names, as a tariff sheet states it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from trunkline.core.phrases import Phrase
from trunkline.offers.defined.formulas.evaluating import (
    AND,
    OR,
    WORDS,
    Worked,
    in_words,
)
from trunkline.offers.defined.formulas.functions import TABLE_FUNCTIONS
from trunkline.offers.defined.formulas.kinds import table_named
from trunkline.offers.defined.formulas.syntax import Constant, FormulaNode, FunctionCall, Name
from trunkline.offers.defined.formulas.tables import PriceTable
from trunkline.offers.defined.formulas.values import shown


@dataclass(frozen=True)
class FormulaWording:
    label: Callable[[str], object]
    tables: Mapping[str, PriceTable]

    def of(self, node: FormulaNode) -> Worked:
        """Only a constant has a value."""
        if isinstance(node, Constant):
            return Worked(node.value, shown(node.value))
        if isinstance(node, Name):
            return Worked(None, self.label(node.name))
        assert isinstance(node, FunctionCall)
        if node.function in TABLE_FUNCTIONS:
            return self._from_table(node)
        parts = [self.of(each) for each in node.arguments]
        match node.function, parts:
            case "if", _:
                return Worked(None, _cases(parts), WORDS)
            case "and", [a, b]:
                return Worked(None, Phrase("{a} and {b}", a=a.within(AND), b=b.within(AND)), AND)
            case "or", [a, b]:
                return Worked(None, Phrase("{a} or {b}", a=a.within(OR), b=b.within(OR)), OR)
            case "given", [name]:
                return Worked(None, Phrase("{name} is given", name=name.words))
            case "months_left_in", [first]:
                return Worked(None, Phrase("months left from month {first} on", first=first.words))
            case "months_left_in", [first, last]:
                months = {"first": first.words, "last": last.words}
                return Worked(
                    None, Phrase("months left in months {first} to {last}", clause="", **months)
                )
        return in_words(None, node.function, parts)

    def _from_table(self, node: FunctionCall) -> Worked:
        table, column = table_named(node.arguments[0], self.tables)
        words = Phrase("“{table}”", table=table.title_of(column))
        if keys := [self.of(each).within(OR) for each in node.arguments[1:]]:
            words = Phrase("{what} for {keys}", what=words, keys=keys)
        if node.function == "tiers":
            words = Phrase("each unit at the rate of its tier in {table}", table=words)
        if node.function == "compound":
            words = Phrase("1, grown by each rise so far in {table}", table=words)
        return Worked(None, words, WORDS)


def _cases(parts: list[Worked]) -> Phrase:
    condition, value, *rest = parts
    other = _cases(rest) if len(rest) > 1 else rest[0].within(OR)
    return Phrase(
        "{value} if {condition}, otherwise {other}",
        value=value.within(OR),
        condition=condition.words,
        other=other,
    )
