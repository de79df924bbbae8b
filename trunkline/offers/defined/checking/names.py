"""The names that a product's formulas may use, and whether those formulas are sound."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from trunkline.offers.defined.document.faults import DocumentFault
from trunkline.offers.defined.document.products import ProductPart, Question
from trunkline.offers.defined.formulas.functions import FUNCTIONS
from trunkline.offers.defined.formulas.kinds import Symbol, check, require, unknown
from trunkline.offers.defined.formulas.syntax import (
    FormulaError,
    FormulaNode,
    FunctionCall,
    Name,
    nodes_of,
    parse,
)
from trunkline.offers.defined.formulas.tables import NOT_OFFERED
from trunkline.offers.defined.formulas.values import Kind
from trunkline.offers.defined.rules.configuration import TOTALS
from trunkline.offers.defined.rules.definition import ALWAYS, Definition
from trunkline.offers.defined.rules.formula_places import (
    ALWAYS_KNOWN,
    BUILT_IN,
    FEES,
    FormulaPlace,
    formulas_of,
)
from trunkline.offers.defined.rules.questions import PostalAddress, is_numeric

# Through all the values and lines that a formula rests on.
DEEPEST_CHAIN = 80
MOST_STEPS = 5000
# What goes through a calendar, a table or a month of samples counts as this many steps.
_STEPS_OF_A_LOOP = 50
_LOOPS = ("tiers", "compound", "percentile", "average", "sum")


class _MistakeElsewhere(Exception):
    """The formula rests on another that has a mistake, which is reported at that one."""


def formula_faults(definition: Definition, key: str) -> Iterator[DocumentFault]:
    product = definition.document.products[key]
    if steps_of(product) > MOST_STEPS:
        message = _("A product's formulas have at most %(count)s steps in all.")
        yield DocumentFault(("products", key), message % {"count": MOST_STEPS})
        return
    known: dict[object, tuple[Symbol, int]] = {}
    for each in formulas_of(product):
        names = ProductNames(definition, product, each, known)
        try:
            node = parse(each.formula)
            symbol = require(node, each.kind, names) if each.kind else check(node, names)
            if str(each.place[-1]).endswith("hours"):
                _require_hours(node, symbol, definition)
        except FormulaError as error:
            yield DocumentFault(
                ("products", key, *each.place), error.message, (error.start, error.end)
            )
        except _MistakeElsewhere:
            continue


def steps_of(product: ProductPart) -> int:
    """How much work all its formulas are together."""
    steps = 0
    for each in formulas_of(product):
        try:
            steps += sum(
                _STEPS_OF_A_LOOP if _loops(n) else 1 for n in nodes_of(parse(each.formula))
            )
        except FormulaError:
            steps += 1
        if steps > MOST_STEPS:
            break
    return steps


def _loops(node: FormulaNode) -> bool:
    name = node.function if isinstance(node, FunctionCall) else ""
    return name in _LOOPS or (name in FUNCTIONS and FUNCTIONS[name].needs_calendar)


def _require_hours(node: FormulaNode, symbol: Symbol, definition: Definition) -> None:
    hours = [ALWAYS, *definition.document.hours]
    for name in symbol.choices:
        if name.lower() not in (*hours, "-"):
            raise node.error(unknown(_("The offer has no hours named “%(name)s”."), name, hours))


@dataclass
class ProductNames:
    """What one formula can read. `chain` are the values and lines on the way to it."""

    definition: Definition
    product: ProductPart
    at: FormulaPlace
    known: dict[object, tuple[Symbol, int]] = field(default_factory=dict)
    chain: tuple[str, ...] = ()
    depth_above: int = 0
    depth_below: int = 0

    def __post_init__(self) -> None:
        self.tables = self.definition.tables
        if not self.chain and self.at.place[0] in ("values", "lines"):
            self.chain = (f"{self.at.place[0]}.{self.at.place[1]}",)

    def all_names(self) -> list[str]:
        answers = [
            path
            for name, question in self._questions()
            for path in [f"{name}.{part}" for part in self._parts_of(question)] or [name]
        ]
        lines = self.product.lines if self._sees_prices else ()
        own = [*answers, *self.product.values, *lines]
        old = [f"old.{name}" for name in (*own, *FEES)] if self.at.is_change else []
        return [
            *own,
            *old,
            *ALWAYS_KNOWN,
            *self.at.built_in,
            ALWAYS,
            *self.definition.document.hours,
        ]

    def usable(self, name: str) -> Symbol | None:
        """None if reading it here would be a mistake, as when a line would rest on itself."""
        try:
            return self.symbol(Name(0, 0, 0, name))
        except (FormulaError, _MistakeElsewhere):
            return None

    def symbol(self, name: Name) -> Symbol:
        first, _dot, rest = name.name.partition(".")
        product, questions = self.product, dict(self._questions())
        if first == "old" and rest and self.at.is_change:
            before = self.at._replace(built_in=FEES, is_change=False)
            return replace(self, at=before).symbol(replace(name, name=rest))
        if first == "line" and rest in product.lines and self._sees_prices:
            return self._lines(name, [rest])
        if first == "answer" and rest.partition(".")[0] in questions:
            return self._answer(name, rest)
        if name.name in (*ALWAYS_KNOWN, *self.at.built_in) and not self._is_own_instead(name.name):
            return self._built_in(name)
        if first in questions:
            return self._answer(name, name.name)
        if name.name in product.values:
            return self._through(
                name, f"values.{name.name}", self.at, product.values[name.name].formula
            )
        if name.name in product.lines and self._sees_prices:
            return self._lines(name, [name.name])
        if name.name in (ALWAYS, *self.definition.document.hours):
            return Symbol(Kind.TEXT, [name.name])
        if name.name in BUILT_IN or first in (*product.questions, *product.lines):
            raise name.error(_("“%(name)s” is not known yet at this point.") % {"name": name.name})
        raise name.error(unknown(_("There is no name “%(name)s”."), name.name, self.all_names()))

    @property
    def _sees_prices(self) -> bool:
        return self.at.place[0] != "questions"

    def _is_own_instead(self, name: str) -> bool:
        """A value may serve any clause, so there a question or a line of that name comes first."""
        is_own = name in self.product.questions or name in self.product.lines
        return is_own and self.at.place[0] == "values" and name not in (*ALWAYS_KNOWN, *FEES)

    def _questions(self) -> Iterable[tuple[str, Question]]:
        """Whether a question is asked rests only on those before it."""
        for name, question in self.product.questions.items():
            if self.at.place == ("questions", name, "when"):
                return
            yield name, question

    def _parts_of(self, question: Question) -> list[str]:
        columns = table.columns if (table := self.tables.get(question.served_by)) else ()
        return [*PostalAddress.model_fields, *columns] if question.type == "address" else []

    def _answer(self, name: Name, path: str) -> Symbol:
        key, _dot, part = path.partition(".")
        question = self.product.questions[key]
        if part not in (self._parts_of(question) or [""]):
            raise name.error(
                unknown(_("There is no name “%(name)s”."), name.name, self.all_names())
            )
        if question.served_by and part not in PostalAddress.model_fields:
            table = self.tables[question.served_by]
            kind = table.kind_in(part)
            texts = sorted(table.cells_of(part) - NOT_OFFERED) if kind is Kind.TEXT else []
            return Symbol(kind, texts)
        if is_numeric(question):
            return Symbol(Kind.NUMBER)
        kind = {"flag": Kind.FLAG, "date": Kind.DATE}.get(question.type, Kind.TEXT)
        return Symbol(kind, list(question.choices))

    def _built_in(self, name: Name) -> Symbol:
        if name.name in FEES:
            billed = TOTALS.get(name.name, "monthly")
            lines = self.product.lines.items()
            return self._lines(
                name, [k for k, line in lines if line.billed == billed and line.in_monthly_fee]
            )
        repair = self.product.repair
        severities = list(repair.severities) if repair and name.name == "severity" else []
        return Symbol(BUILT_IN[name.name].kind, severities, BUILT_IN[name.name].is_share)

    def _lines(self, name: Name, keys: Iterable[str]) -> Symbol:
        for key in keys:
            line = self.product.lines[key]
            for formula in filter(None, (line.when, line.amount)):
                self._through(
                    name, f"lines.{key}", FormulaPlace(("lines", key), formula, None, FEES), formula
                )
        return Symbol(Kind.NUMBER)

    def _through(self, name: Name, part: str, at: FormulaPlace, formula: str) -> Symbol:
        """What another formula gives when it is read from here."""
        if part in self.chain:
            circle = [
                each.partition(".")[2] for each in (*self.chain[self.chain.index(part) :], part)
            ]
            raise name.error(
                _("This rests on itself: %(circle)s.") % {"circle": " → ".join(circle)}
            )
        try:
            node = parse(formula)
        except FormulaError:
            raise _MistakeElsewhere from None
        is_question = at.place[0] == "questions"
        memo = (formula, part, at.built_in, at.is_change, at.place if is_question else at.place[0])
        own_depth = node.depth + 2
        if memo not in self.known and self.depth_above + own_depth <= DEEPEST_CHAIN:
            inner = replace(self, at=at, chain=(*self.chain, part), depth_below=0)
            inner.depth_above += own_depth
            try:
                self.known[memo] = check(node, inner), own_depth + inner.depth_below
            except FormulaError as error:
                raise name.error(_within(name.name, error.message, self.chain)) from None
        if memo not in self.known or self.depth_above + self.known[memo][1] > DEEPEST_CHAIN:
            raise name.error(_("This rests on too long a chain of values and lines."))
        symbol, depth = self.known[memo]
        self.depth_below = max(self.depth_below, depth)
        return symbol


def _within(name: str, message: str, chain: tuple[str, ...]) -> str:
    """Only the formula that is being checked says through which name the mistake is reached."""
    return (
        message
        if len(chain) > 1
        else _("In %(name)s: %(fault)s") % {"name": name, "fault": message}
    )
