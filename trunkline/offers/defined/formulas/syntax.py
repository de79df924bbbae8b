"""Reading a formula's text into a tree. Each node knows where in the text it stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import cast

from django.utils.translation import gettext as _
from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken, v_args

from trunkline.core.errors import InvalidInput
from trunkline.offers.defined.formulas.values import (
    MOST_DECIMALS,
    MOST_DIGITS,
    QUANTITY,
    Value,
    read_quantity,
)

LONGEST_FORMULA, DEEPEST_FORMULA = 2000, 40
KEYWORDS = frozenset({"and", "or", "not", "true", "false"})

_GRAMMAR = rf"""
?start: either
?either: both | either OR both -> binary
?both: negation | both AND negation -> binary
?negation: comparison | NOT negation -> unary
?comparison: sum | sum COMPARES sum -> binary
?sum: product | sum (PLUS | MINUS) product -> binary
?product: signed | product TIMES signed -> binary
?signed: atom | MINUS signed -> unary
?atom: QUANTITY -> quantity
    | TEXT -> text
    | TRUTH -> truth
    | NAME -> name
    | NAME "(" (either ("," either)*)? CLOSE -> call
    | "(" either CLOSE -> bracketed

OR.2: /or\b/i
AND.2: /and\b/i
NOT.2: /not\b/i
TRUTH.2: /(true|false)\b/i
COMPARES: /<=|>=|<>|!=|==|[<>=≤≥≠]/
PLUS: "+"
MINUS: /[-−]/
TIMES: /[*×\/÷]/
CLOSE: ")"
QUANTITY: /{QUANTITY}/i
TEXT: /"[^"]*"|'[^']*'|“[^”]*”/
NAME: /[A-Za-z][A-Za-z0-9_]*(\.[A-Za-z][A-Za-z0-9_]*)*/
%ignore /\s+/
"""
_SPELLINGS = {"==": "=", "<>": "≠", "!=": "≠", "<=": "≤", ">=": "≥", "*": "×", "÷": "/", "-": "−"}


class FormulaError(InvalidInput):
    """A mistake in a formula, from one character of its text up to another."""

    def __init__(self, message: str, start: int, end: int) -> None:
        super().__init__(message)
        self.start, self.end = start, end


@dataclass(frozen=True, slots=True)
class FormulaNode:
    start: int
    end: int
    depth: int

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.start, self.end)


@dataclass(frozen=True, slots=True)
class Constant(FormulaNode):
    value: Value


@dataclass(frozen=True, slots=True)
class Name(FormulaNode):
    name: str


@dataclass(frozen=True, slots=True)
class FunctionCall(FormulaNode):
    """A function or an operator, with what it is applied to."""

    function: str
    arguments: tuple[FormulaNode, ...]


@lru_cache(maxsize=8192)
def parse(text: str) -> FormulaNode:
    if len(text) > LONGEST_FORMULA:
        message = _("A formula has at most %(count)s characters.") % {"count": LONGEST_FORMULA}
        raise FormulaError(message, LONGEST_FORMULA, LONGEST_FORMULA + 1)
    try:
        # People who know spreadsheets begin with an equals sign.
        node = _parser().parse(" " + text[1:] if text.startswith("=") else text)
    except UnexpectedInput as error:
        raise _explained(error, text) from None
    return cast("FormulaNode", node)


def nodes_of(node: FormulaNode) -> Iterator[FormulaNode]:
    yield node
    for argument in node.arguments if isinstance(node, FunctionCall) else ():
        yield from nodes_of(argument)


def _explained(error: UnexpectedInput, text: str) -> FormulaError:
    token = error.token if isinstance(error, UnexpectedToken) else None
    if token is not None and token.type == "$END":
        message = _("The formula ends too early. Is a value or a closing bracket missing?")
        return FormulaError(message, max(len(text) - 1, 0), len(text))
    start = error.pos_in_stream or 0
    found = str(token or text[start : start + 1])
    message = _("“%(found)s” cannot stand here.") % {"found": found[:40]}
    if found in ",;":
        message += " " + _("Write decimals with a point, and part arguments with commas.")
    return FormulaError(message, start, start + len(found))


def _span(token: Token) -> tuple[int, int]:
    return token.start_pos or 0, token.end_pos or 0


def _call(function: str, start: int, end: int, *arguments: FormulaNode) -> FunctionCall:
    depth = 1 + max((each.depth for each in arguments), default=0)
    if depth > DEEPEST_FORMULA:
        message = _("This is more than %(count)s steps deep. Give a part of it a name, as a value.")
        raise FormulaError(message % {"count": DEEPEST_FORMULA}, start, end)
    return FunctionCall(start, end, depth, _SPELLINGS.get(function, function.lower()), arguments)


@v_args(inline=True)
class _Nodes(Transformer[Token, FormulaNode]):
    def quantity(self, token: Token) -> FormulaNode:
        value = read_quantity(str(token))
        if value is None:
            message = _(
                "A number has no leading zero, at most %(digits)s digits and %(decimals)s decimals."
            )
            limits = {"digits": MOST_DIGITS, "decimals": MOST_DECIMALS}
            raise FormulaError(message % limits, *_span(token))
        return Constant(*_span(token), 0, value)

    def text(self, token: Token) -> FormulaNode:
        return Constant(*_span(token), 0, token[1:-1])

    def truth(self, token: Token) -> FormulaNode:
        return Constant(*_span(token), 0, token.lower() == "true")

    def name(self, token: Token) -> FormulaNode:
        return Name(*_span(token), 0, token.lower())

    def bracketed(self, inner: FormulaNode, _close: Token) -> FormulaNode:
        return inner

    def unary(self, operator: Token, operand: FormulaNode) -> FormulaNode:
        return _call(str(operator), _span(operator)[0], operand.end, operand)

    def binary(self, left: FormulaNode, operator: Token, right: FormulaNode) -> FormulaNode:
        return _call(str(operator), left.start, right.end, left, right)

    def call(self, name: Token, *rest: FormulaNode | Token) -> FormulaNode:
        *arguments, close = rest
        assert isinstance(close, Token)
        nodes = (each for each in arguments if isinstance(each, FormulaNode))
        return _call(str(name), _span(name)[0], _span(close)[1], *nodes)


@cache
def _parser() -> Lark:
    # This kind of parser keeps its own stack, so deep brackets cannot exhaust Python's.
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Nodes())
