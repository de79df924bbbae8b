"""Finding a formula's mistakes before it runs: unknown names, and values of the wrong kind."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from typing import Protocol

from django.utils.translation import gettext as _

from trunkline.offers.defined.formulas.bands import BEFORE, HIGHEST, LOWEST
from trunkline.offers.defined.formulas.functions import (
    FUNCTIONS,
    TABLE_FUNCTIONS,
    Function,
    function_names,
)
from trunkline.offers.defined.formulas.syntax import Constant, FormulaNode, FunctionCall, Name
from trunkline.offers.defined.formulas.tables import PriceTable, key_of
from trunkline.offers.defined.formulas.values import Kind, kind_of

_EQUALITIES = ("=", "≠", "one_of")
_COMPARISONS = (*_EQUALITIES, "<", "≤", ">", "≥")


@dataclass(frozen=True)
class Symbol:
    """What is known of a value before it is worked out.

    It may be one of few `choices`. One that `is_share` lies between 0% and 100%.
    """

    kind: Kind
    choices: Collection[str] = ()
    is_share: bool = False


class KnownNames(Protocol):
    """What a formula may name in the place where it stands."""

    tables: Mapping[str, PriceTable]

    def symbol(self, name: Name) -> Symbol:
        """Raises the error of `unknown` for a name that it lacks."""


def unknown(message: str, name: str, known: Iterable[str]) -> str:
    """The message for an unknown name, with the one that was probably meant."""
    text = message % {"name": name[:60]}
    for meant in get_close_matches(name[:60], list(known), 1, cutoff=0.55):
        text += " " + _("Did you mean “%(name)s”?") % {"name": meant}
    return text


def require(node: FormulaNode, kind: Kind, names: KnownNames) -> Symbol:
    symbol = check(node, names)
    if symbol.kind is not kind:
        message = _("This is %(found)s, but %(wanted)s is needed here.")
        raise node.error(message % {"found": symbol.kind.value, "wanted": kind.value})
    return symbol


def check(node: FormulaNode, names: KnownNames) -> Symbol:
    """What the formula gives. Raises a FormulaError at its first mistake."""
    if isinstance(node, Constant):
        choices = [node.value] if isinstance(node.value, str) else []
        return Symbol(kind_of(node.value), choices)
    if isinstance(node, Name):
        return names.symbol(node)
    assert isinstance(node, FunctionCall)
    if node.function in FUNCTIONS:
        return _applied(node, FUNCTIONS[node.function], names)
    if node.function in TABLE_FUNCTIONS:
        return _looked_up(node, names)
    match node.function, node.arguments:
        case "and" | "or", both:
            return _all_of(both, Kind.FLAG, names)
        case "if", arguments if len(arguments) > 1 and len(arguments) % 2:
            return _branches(arguments, names)
        case "if", _other:
            raise node.error(_("Write if(condition, value, otherwise)."))
        case "given", [Name() as answer]:
            names.symbol(answer)
            return Symbol(Kind.FLAG)
        case "months_left_in", months if len(months) in (1, 2):
            names.symbol(Name(node.start, node.end, 0, "months_left"))
            return _all_of(months, Kind.NUMBER, names)
        case "given" | "months_left_in", _other:
            raise _miscounted(node)
    message = _("There is no function “%(name)s”.")
    raise node.error(unknown(message, node.function, function_names()))


def table_named(node: FormulaNode, tables: Mapping[str, PriceTable]) -> tuple[PriceTable, str]:
    """The table and the column that a look-up's first argument names."""
    if not isinstance(node, Name):
        raise node.error(_("The name of a table is needed here."))
    key, _dot, column = node.name.partition(".")
    if key not in tables:
        raise node.error(unknown(_("There is no table “%(name)s”."), key, tables))
    table = tables[key]
    if column not in table.columns and (column or len(table.columns) > 1):
        listed = ", ".join(f"{key}.{each}" for each in table.columns)
        raise node.error(_("Name one of the table's columns: %(columns)s.") % {"columns": listed})
    return table, column or table.columns[0]


def _all_of(nodes: Sequence[FormulaNode], kind: Kind, names: KnownNames) -> Symbol:
    for node in nodes:
        require(node, kind, names)
    return Symbol(kind)


def _miscounted(node: FunctionCall) -> Exception:
    message = _("%(function)s does not take this number of arguments.")
    return node.error(message % {"function": node.function})


def _applied(node: FunctionCall, function: Function, names: KnownNames) -> Symbol:
    symbols, count = [check(each, names) for each in node.arguments], len(node.arguments)
    fitting = [
        (*each[:-1], *[each[-2]] * (count - len(each) + 1), each[-1])
        for each in function.signatures
        if count == len(each) - 1 or (function.repeats and count >= len(each))
    ]
    if not fitting:
        raise _miscounted(node)
    for position, (argument, symbol) in enumerate(zip(node.arguments, symbols, strict=True)):
        if not (left := [each for each in fitting if each[position] is symbol.kind]):
            message = _("This is %(found)s, but %(wanted)s is needed here.")
            kinds = {"found": symbol.kind.value, "wanted": fitting[0][position].value}
            raise argument.error(message % kinds)
        fitting = left
    if node.function in _COMPARISONS:
        _require_comparable(node, symbols)
    return Symbol(fitting[0][-1])


def _require_comparable(node: FunctionCall, symbols: Sequence[Symbol]) -> None:
    """A comparison that can never come out otherwise is a slip of the pen."""
    pairs = list(zip(node.arguments, symbols, strict=True))
    for subject in (symbol for each, symbol in pairs if not isinstance(each, Constant)):
        for constant in (each for each in node.arguments if isinstance(each, Constant)):
            value = constant.value
            if subject.is_share and isinstance(value, Fraction) and value > 1:
                raise constant.error(_("This is compared with a percentage, so it needs a % sign."))
            is_listed = key_of(value) in map(key_of, subject.choices)
            if subject.choices and isinstance(value, str) and value and not is_listed:
                message = _("“%(name)s” is none of the choices.")
                raise constant.error(unknown(message, value, subject.choices))


def _branches(arguments: Sequence[FormulaNode], names: KnownNames) -> Symbol:
    for condition in arguments[:-1:2]:
        require(condition, Kind.FLAG, names)
    first, *others = [*arguments[1::2], arguments[-1]]
    symbols = [check(first, names)]
    symbols += [require(each, symbols[0].kind, names) for each in others]
    is_listed = all(symbol.choices for symbol in symbols)
    choices = {choice for symbol in symbols for choice in symbol.choices} if is_listed else ()
    return Symbol(symbols[0].kind, choices)


def _looked_up(node: FunctionCall, names: KnownNames) -> Symbol:
    if not node.arguments:
        raise _miscounted(node)
    (table, column), keys = table_named(node.arguments[0], names.tables), node.arguments[1:]
    if len(keys) != len(table.keys) or not (keys or node.function == "lookup"):
        message = _("After the table's name, give a value for each of its keys: %(keys)s.")
        raise node.error(message % {"keys": ", ".join(table.keys) or "–"})
    for position, key in enumerate(keys):
        _require_key(key, table, position, names)
    kind = table.kind_in(column)
    if node.function == "lookup":
        return Symbol(kind, table.cells_of(column) if kind is Kind.TEXT else ())
    if kind is not Kind.NUMBER:
        raise node.arguments[0].error(_("This column must hold numbers."))
    bands = table.bands_of(len(keys) - 1)
    if node.function == "compound":
        require(keys[-1], Kind.NUMBER, names)
    elif (
        not bands
        or bands[0].kind is Kind.DATE
        or any(
            band.high == HIGHEST and band.low[1] == BEFORE and band.low[0] > 0
            for band in bands[:-1]
        )
    ):
        raise node.arguments[0].error(
            _("The last key of a table of tiers holds bands such as “up to 2000” and “over 2000”.")
        )
    return Symbol(Kind.NUMBER)


def _require_key(key: FormulaNode, table: PriceTable, position: int, names: KnownNames) -> None:
    bands = table.bands_of(position)
    symbol = require(key, bands[0].kind, names) if bands else check(key, names)
    if symbol.kind is Kind.SERIES:
        require(key, Kind.NUMBER, names)
    cuts = (cut for band in bands for cut in (band.low, band.high) if cut not in (LOWEST, HIGHEST))
    if symbol.is_share and any(place > 1 for place, _side in cuts):
        raise key.error(_("This is a percentage, so the table's bands need a % sign."))
