"""What a tariff sheet says: each product's clauses in words, and the tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.document.offer import TablePart
from trunkline.offers.defined.document.products import (
    ANNIVERSARY,
    AvailabilityClause,
    ChargedLine,
    DeliveryClause,
    ProductPart,
    Question,
    RepairClause,
)
from trunkline.offers.defined.formulas.syntax import parse
from trunkline.offers.defined.formulas.tables import read_cell
from trunkline.offers.defined.formulas.values import shown
from trunkline.offers.defined.formulas.wording import FormulaWording
from trunkline.offers.defined.rules.definition import ALWAYS, Definition
from trunkline.offers.defined.rules.formula_places import BUILT_IN
from trunkline.offers.defined.rules.questions import default_of
from trunkline.offers.defined.sheets.translating import band_in_words, hours_in_words


class SheetRow(NamedTuple):
    label: object
    text: object
    clause: str = ""


class SheetTable(NamedTuple):
    title: object
    clause: str
    key_count: int
    headings: list[object]
    rows: list[list[str]]


def tariff_sheet(definition: Definition) -> dict[str, object]:
    """In the active language."""
    document = definition.document
    products = (
        ProductSheet(definition, k) for k, part in document.products.items() if part.on_sale
    )
    return {
        "name": document.name,
        "summary": document.summary,
        "general": list(_general(definition)),
        "products": list(products),
        "tables": [
            _table(definition, key, part)
            for key, part in document.tables.items()
            if not definition.tables[key].lists_addresses
        ],
    }


def _general(definition: Definition) -> Iterator[SheetRow]:
    document = definition.document
    yield SheetRow(_("Currency"), _("%(currency)s, before VAT") % {"currency": document.currency})
    yield SheetRow(_("Time zone"), document.time_zone)
    yield SheetRow(_("Working days"), hours_in_words(document.working_days))
    place = formatting.locale().territories.get(document.country, document.country)
    holidays = [f"{place} ({document.subdivision})" if document.subdivision else place]
    yield SheetRow(_("Public holidays"), ", ".join([*holidays, *document.closed_on]))
    if document.claim_days:
        yield SheetRow(_("Time to claim a penalty"), formatting.days(document.claim_days))


def _table(definition: Definition, key: str, part: TablePart) -> SheetTable:
    names = [_name_of(definition, name) for name in part.keys]
    headings: list[object] = [str(named(label, name)) for name, label in part.columns.items()]
    if part.across:
        across = _name_of(definition, part.across)
        headings = [f"{across}: {_key(definition, part.across, each)}" for each in part.columns]
    count = len(part.keys)
    rows = [
        [
            *(_key(definition, name, cell) for name, cell in zip(part.keys, row, strict=False)),
            *(_cell(definition, cell) for cell in row[count:]),
        ]
        for row in part.rows
    ]
    return SheetTable(named(part.title, key), part.clause, count, [*names, *headings], rows)


def _name_of(definition: Definition, key: str) -> str:
    """A key is mostly named after the question or the measure that it is looked up by."""
    for asked in definition.questionnaires.values():
        if key in asked.product.questions:
            return str(asked.label(key))
    return str(capfirst(BUILT_IN[key].label if key in BUILT_IN else key.replace("_", " ")))


def _key(definition: Definition, key: str, cell: str) -> str:
    for asked in definition.questionnaires.values():
        question, repair = asked.product.questions.get(key), asked.product.repair
        if question and cell in question.choices:
            return str(Phrase.of(asked.shown(key, cell)))
        if key == "severity" and repair and repair.severities.get(cell):
            return str(repair.severities[cell])
    return band_in_words(cell)


def _cell(definition: Definition, cell: str) -> str:
    value = read_cell(cell)
    if value is None:
        return "–"
    return _hours(definition, cell) or str(Phrase.of(shown(value)))


def _hours(definition: Definition, name: str) -> str:
    if name == ALWAYS:
        return _("round the clock")
    return hours_in_words(definition.document.hours.get(name, ""))


@dataclass(frozen=True)
class ProductSheet:
    definition: Definition
    key: str

    @property
    def part(self) -> ProductPart:
        return self.definition.document.products[self.key]

    @property
    def sections(self) -> list[tuple[str, list[SheetRow]]]:
        sections = {
            _("Choices"): self._choices(),
            _("Prices"): self._prices(),
            _("Service levels"): self._service_levels(),
            _("Contract"): self._contract(),
        }
        return [(title, listed) for title, rows in sections.items() if (listed := list(rows))]

    def _words(self, formula: str) -> Phrase:
        wording = FormulaWording(self._label, self.definition.tables)
        return Phrase.of(wording.of(parse(formula)).words)

    def _label(self, name: str) -> object:
        part, (first, _dot, rest) = self.part, name.partition(".")
        if first == "old" and rest:
            return Phrase("{name} before", name=self._label(rest))
        if first == "line" and rest in part.lines:
            return named(part.lines[rest].label, rest)
        name = rest if first == "answer" and rest else name
        asked, _dot, column = name.partition(".")
        if question := part.questions.get(asked):
            served = self.definition.tables.get(question.served_by)
            if served and column in served.columns:
                return served.title_of(column)
            return self.definition.questionnaires[self.key].label(asked)
        if own := part.values.get(name) or (name not in BUILT_IN and part.lines.get(name)):
            return named(own.label, name)
        return BUILT_IN[name].label if name in BUILT_IN else _hours(self.definition, name)

    def _only_if(self, text: object, when: str) -> object:
        return (
            Phrase("{text}; only if {condition}", text=text, condition=self._words(when))
            if when
            else text
        )

    def _choices(self) -> Iterator[SheetRow]:
        asked = self.definition.questionnaires[self.key]
        for name, question in self.part.questions.items():
            text = self._allowed(name, question)
            if question.default:
                usual = asked.shown(name, default_of(question))
                text = Phrase("{text}; {usual} unless chosen otherwise", text=text, usual=usual)
            yield SheetRow(asked.label(name), self._only_if(text, question.when), question.clause)
        for each in self.part.forbidden:
            yield SheetRow(_("Not offered"), each.message, each.clause)

    def _allowed(self, name: str, question: Question) -> object:
        asked, products = (
            self.definition.questionnaires[self.key],
            self.definition.document.products,
        )
        if question.type == "choice":
            return Phrase.of([asked.shown(name, each) for each in question.choices])
        if question.type == "service":
            return Phrase(
                "one of your services: {names}", names=[products[k].name for k in question.of]
            )
        if question.type != "number":
            return Phrase("yes or no") if question.type == "flag" else Phrase("as you state it")
        low, unit = self._words(question.min or "0"), question.unit
        text = Phrase("{low} or more", low=low)
        if question.max:
            text = Phrase("from {low} to {high}", low=low, high=self._words(question.max))
        if question.step != "1":
            text = Phrase("{text}, in steps of {step}", text=text, step=self._words(question.step))
        return Phrase("{value} ({name})", value=text, name=unit) if unit else text

    def _line(self, key: str, line: ChargedLine, billed: str) -> SheetRow:
        text = self._only_if(self._words(line.amount), line.when)
        return SheetRow(f"{named(line.label, key)} ({billed})", text, line.clause)

    def _prices(self) -> Iterator[SheetRow]:
        part, billed = (
            self.part,
            {"once": _("once"), "monthly": _("a month"), "yearly": _("a year")},
        )
        yield from (self._line(key, line, billed[line.billed]) for key, line in part.lines.items())
        for meter in part.meters.values():
            yield from (self._line(key, line, _("metered")) for key, line in meter.lines.items())
        for key, value in part.values.items():
            yield SheetRow(named(value.label, key), self._words(value.formula), value.clause)
        if index := part.indexation:
            day = _("on each anniversary")
            if index.day != ANNIVERSARY:
                first = date.fromisoformat(f"2000-{index.day}")
                day = _("each year on %(day)s") % {
                    "day": formatting.day(first).removesuffix(" 2000")
                }
            yield SheetRow(_("Indexation"), day, index.clause)

    def _service_levels(self) -> Iterator[SheetRow]:
        if delivery := self.part.delivery:
            days = {"working": _("in working days"), "calendar": _("in calendar days")}
            text = Phrase(
                "{value} ({name})", value=self._words(delivery.days), name=days[delivery.counted]
            )
            yield SheetRow(_("Time to deliver"), text, delivery.clause)
            if delivery.cut_off:
                rule = _(
                    "An order from %(time)s on, or on a day off, counts from the next working day."
                )
                yield SheetRow(_("Day 0"), rule % {"time": delivery.cut_off}, delivery.clause)
            counted = days[delivery.late_counted or delivery.counted]
            yield from self._penalty(f"{_('Late delivery')} ({counted})", delivery)
        if repair := self.part.repair:
            if repair.severities:
                yield SheetRow(
                    _("Severity"), ", ".join(str(n or k) for k, n in repair.severities.items())
                )
            yield SheetRow(_("Time to repair"), self._words(repair.target), repair.clause)
            yield SheetRow(_("Hours that count"), self._words(repair.hours), repair.clause)
            yield from self._penalty(_("Late repair"), repair)
        periods = {
            "month": _("each month"),
            "quarter": _("each quarter"),
            "year": _("each calendar year"),
            "contract_year": _("each year of service"),
        }
        if uptime := self.part.availability:
            text = Phrase(
                "{value} ({name})", value=self._words(uptime.target), name=periods[uptime.period]
            )
            yield SheetRow(_("Availability"), text, uptime.clause)
            yield from self._penalty(_("Low availability"), uptime)
        if repair and repair.cap:
            label = (
                f"{_('Cap on repair and availability penalties')} ({periods[repair.cap_period]})"
            )
            yield SheetRow(label, self._words(repair.cap), repair.penalty_clause or repair.clause)

    def _penalty(
        self, label: str, clause: DeliveryClause | RepairClause | AvailabilityClause
    ) -> Iterator[SheetRow]:
        if clause.penalty:
            yield SheetRow(
                label, self._words(clause.penalty), clause.penalty_clause or clause.clause
            )

    def _contract(self) -> Iterator[SheetRow]:
        term, asked = self.part.term, self.definition.questionnaires[self.key]
        formulas = {
            _("Term in months"): term.months,
            _("Renews itself, in months"): term.renews_for,
            _("Notice in days"): term.notice_days,
            _("Exit fee"): term.exit_fee,
        }
        for label, formula in formulas.items():
            if formula not in ("", "0"):
                yield SheetRow(label, self._words(formula), term.clause)
        if cancellation := self.part.cancellation:
            yield SheetRow(
                _("Cancellation fee"), self._words(cancellation.fee), cancellation.clause
            )
        for change in self.part.changes:
            text: object = self._words(change.fee) if change.fee else Phrase("no fee")
            if change.restarts_term:
                text = Phrase("{text}; the term starts again", text=text)
            title = Phrase(
                "Change of {service}", service=[asked.label(name) for name in change.answers]
            )
            yield SheetRow(title, self._only_if(text, change.when), change.clause)
