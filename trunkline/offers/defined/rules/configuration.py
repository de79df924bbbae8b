"""One product with its answers: the names that its formulas read, and the price that it has."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from trunkline.clauses.penalties import DAYS_IN_A_FEE_MONTH
from trunkline.core.calendars import Calendar, Region
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import Figure, PriceLine, Recurrence
from trunkline.core.periods import DAY, Span, fee_for_span, term_end
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.document.products import ChargedLine, ProductPart
from trunkline.offers.defined.formulas.evaluating import Evaluation, Named
from trunkline.offers.defined.formulas.syntax import parse
from trunkline.offers.defined.formulas.tables import PriceTable, TableRow
from trunkline.offers.defined.formulas.values import ChosenText, Value, Written, shown
from trunkline.offers.defined.rules.definition import Definition
from trunkline.offers.defined.rules.formula_places import ALWAYS_KNOWN, BUILT_IN, FEES
from trunkline.offers.defined.rules.questions import (
    Answers,
    PostalAddress,
    Questionnaire,
    is_numeric,
)
from trunkline.offers.defined.rules.served import address_in, row_for

RECURRENCES: Mapping[str, Recurrence] = {
    "once": "one_off",
    "monthly": "monthly",
    "yearly": "yearly",
}
TOTALS = {"one_off_fee": "once", "monthly_fee": "monthly", "yearly_fee": "yearly"}
# As the database holds amounts.
_DEAREST = 10**11


@dataclass(frozen=True, eq=False)
class ConfiguredProduct:
    """A product with `answers`, priced on a day.

    `measured` gives built-in names their values. `paid` are the lines of an order or a service,
    which then count in place of the listed ones. In a change, `old` is the service as it was.
    """

    definition: Definition
    key: str
    answers: Answers
    priced_on: date
    region: Region
    tables: Mapping[str, PriceTable]
    measured: Mapping[str, Value] = field(default_factory=dict)
    paid: Mapping[str, PriceLine] = field(default_factory=dict)
    old: "ConfiguredProduct | None" = None
    service_year: int = 1
    # The same before anything was measured. Lines are worked out there, and so only once.
    unmeasured: "ConfiguredProduct | None" = None

    @property
    def product(self) -> ProductPart:
        return self.definition.document.products[self.key]

    @property
    def questionnaire(self) -> Questionnaire:
        return self.definition.questionnaires[self.key]

    @cached_property
    def working_days(self) -> Calendar:
        return self.definition.working_days(self.region)

    def knowing(self, **measured: Value | int | Decimal) -> "ConfiguredProduct":
        exact = {**self.measured, **{name: _exact(value) for name, value in measured.items()}}
        return replace(self, measured=exact, unmeasured=self.unmeasured or self)

    def value(self, formula: str) -> Any:
        return Evaluation(self).of(parse(formula)).value

    def holds(self, condition: str) -> bool:
        """No condition always does."""
        return not condition or self.value(condition)

    def worked(self, formula: str, what: object, clause: str) -> Named:
        """A formula's exact value, with its working."""
        evaluation = Evaluation(self)
        result = evaluation.of(parse(formula))
        words = None if result.is_plain else result.words
        step = _step(what, words, shown(result.value), clause)
        return Named(result.value, what, [*evaluation.steps, step])

    def amount(self, formula: str, what: object, clause: str, *, least: int | None = 0) -> Figure:
        """A formula as money, rounded once."""
        evaluation = Evaluation(self)
        result = evaluation.of(parse(formula))
        exact = result.value if least is None else max(result.value, least)
        if abs(exact) >= _DEAREST:
            raise NotOffered(_("A number in this calculation is too large."))
        amount = self.definition.rounded(exact)
        words = None if result.is_plain and amount == result.value else result.words
        return Figure(amount=amount, steps=[*evaluation.steps, _step(what, words, amount, clause)])

    def charged(self, key: str, line: ChargedLine) -> Figure | None:
        if not self.holds(line.when):
            return None
        return self.amount(line.amount, named(line.label, key), line.clause, least=None)

    @property
    def lines(self) -> list[PriceLine]:
        return [line for key in self.product.lines if (line := self.line(key))]

    def line(self, key: str) -> PriceLine | None:
        if self.unmeasured:
            return self.unmeasured.line(key)
        if key not in self._lines:
            part = self.product.lines[key]
            figure = self.charged(key, part)
            self._lines[key] = (
                None
                if figure is None
                else PriceLine(
                    key=key,
                    label=Phrase.of(named(part.label, key)),
                    recurrence=RECURRENCES[part.billed],
                    amount=figure.amount,
                    steps=figure.steps,
                    in_penalty_base=part.billed == "monthly" and part.in_monthly_fee,
                )
            )
        return self._lines[key]

    def read(self, name: str) -> Named:
        if name not in self._known:
            self._known[name] = self._find(name)
        return self._known[name]

    def is_given(self, name: str) -> bool:
        return self.answers.get(name.removeprefix("answer.")) not in (None, "", {})

    def served_row(self, question: str) -> TableRow:
        if not self.is_given(question):
            raise InvalidInput(_("This field is required."), field=f"{question}.street")
        table = self.tables[self.product.questions[question].served_by]
        return row_for(table, question, self.answers[question])

    def months_left_in(self, first: int, last: int | None) -> Fraction:
        """The part of `months_left` that lies in these months of the term, counted from 1."""
        start, last_day, end = map(self.value, ("started_on", "last_day", "term_ends_on"))
        begins = term_end(start, max(first, 1) - 1) + DAY
        months = Span(begins, end if last is None else term_end(start, max(last, 0)))
        return fee_for_span(Decimal(1), months.overlap(Span(last_day + DAY, end)))

    @cached_property
    def _known(self) -> dict[str, Named]:
        return {}

    @cached_property
    def _lines(self) -> dict[str, PriceLine | None]:
        return {}

    def _find(self, name: str) -> Named:
        product, (first, _dot, rest) = self.product, name.partition(".")
        if first == "old" and rest and self.old:
            value, label, _steps = self.old.read(rest)
            return Named(value, Phrase("{name} before", name=label))
        if first == "line" and rest in product.lines:
            return Named(Written.of(self._amount_of(rest)), named(product.lines[rest].label, rest))
        if first == "answer" and rest:
            return self._answer(rest)
        if name in self.measured:
            return Named(self.measured[name], BUILT_IN[name].label)
        if first in product.questions:
            return self._answer(name)
        if name in product.values:
            part = product.values[name]
            return self.worked(part.formula, named(part.label, name), part.clause)
        if name == "daily_fee":
            return self.worked(f"monthly_fee / {DAYS_IN_A_FEE_MONTH}", Phrase("Daily fee"), "")
        if name in (*ALWAYS_KNOWN, *FEES):
            return Named(self._built_in(name), BUILT_IN[name].label)
        # What is no line either is the name of some opening hours.
        return self._find(f"line.{name}") if name in product.lines else Named(name)

    def _answer(self, path: str) -> Named:
        name, _dot, part = path.partition(".")
        question, answer = self.product.questions[name], self.answers.get(name)
        label = self.questionnaire.label(name)
        if is_numeric(question):
            return Named(Written.of(Decimal(answer or 0)), label)
        if question.type == "date" and not answer:
            raise InvalidInput(_("This field is required."), field=name)
        if question.type == "date":
            return Named(date.fromisoformat(str(answer)), label)
        if question.type == "choice" and answer:
            return Named(ChosenText.of(answer, question.choices.get(answer)), label)
        if question.served_by and part not in PostalAddress.model_fields:
            return self._of_address(name, part)
        if question.type == "address":
            return Named((answer or {}).get(part, ""), label)
        return Named(bool(answer) if question.type == "flag" else answer or "", label)

    def _of_address(self, question: str, column: str) -> Named:
        table, row = (
            self.tables[self.product.questions[question].served_by],
            self.served_row(question),
        )
        address, title = str(address_in(row)), table.title_of(column)
        value = table.value_in(row, column, [address])
        return Named(value, title, [_step(title, address, shown(value), table.clause)])

    def _built_in(self, name: str) -> Value:
        if name not in TOTALS:
            return self.priced_on if name == "date" else Fraction(self.service_year)
        lines = self.product.lines.items()
        keys = [k for k, line in lines if line.billed == TOTALS[name] and line.in_monthly_fee]
        return Written.of(sum(map(self._amount_of, keys), self.definition.rounded(0)))

    def _amount_of(self, key: str) -> Decimal:
        line = self.paid.get(key) or self.line(key)
        return line.amount if line else self.definition.rounded(0)


def _exact(value: Value | int | Decimal) -> Value:
    return (
        Written.of(value)
        if isinstance(value, int | Decimal) and not isinstance(value, bool)
        else value
    )


def _step(what: object, words: object, result: object, clause: str) -> Phrase:
    if words is None:
        return Phrase("{what}: {answer}.", what=what, answer=result, clause=clause)
    return Phrase(
        "{what}: {formula} = {result}.", what=what, formula=words, result=result, clause=clause
    )
