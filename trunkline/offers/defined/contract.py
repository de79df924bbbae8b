"""What can be negotiated on an own offer, and how its services take another term or version."""

from collections.abc import Mapping
from datetime import date

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Address, Tariff
from trunkline.core.errors import NotOffered
from trunkline.core.periods import DAY
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.fields import named
from trunkline.offers.defined.document.products import ChargedLine, ProductPart
from trunkline.offers.defined.formulas.tables import read_cell
from trunkline.offers.defined.formulas.values import Written
from trunkline.offers.defined.products.base import OwnProduct
from trunkline.offers.defined.products.changes import with_answers
from trunkline.offers.defined.rules.agreed_cells import price_cells, with_cells
from trunkline.offers.defined.rules.commitment import notice_days, term_months
from trunkline.offers.defined.rules.configuration import RECURRENCES
from trunkline.offers.defined.versions.catalogue import version_of
from trunkline.offers.defined.versions.pinned import OwnSpecification, specification_of
from trunkline.orders.models import Service, ServiceVersion
from trunkline.orders.plans import Json
from trunkline.orders.prices.contract_terms import (
    ContractTerms,
    ListedLine,
    ListedTerms,
    PricedCell,
)
from trunkline.orders.products.registry import Orderable


class OwnContract(ContractTerms):
    has_renewals = True

    def lines(self, tariff: Tariff) -> Mapping[str, StrOrPromise]:
        products = version_of(tariff.price_list_id).definition.document.products.values()
        lines: dict[str, ChargedLine] = {}
        for product in products:
            lines |= product.lines
            for meter in product.meters.values():
                lines |= meter.lines
        return {key: named(line.label, key) for key, line in lines.items()}

    def cells(self, tariff: Tariff) -> Mapping[Address, PricedCell]:
        definition, cells = version_of(tariff.price_list_id).definition, {}
        for (key, row, column), value in price_cells(definition):
            table = definition.tables[key]
            heading = str(table.headings.get(column) or column) if len(table.columns) > 1 else ""
            label = ", ".join(filter(None, [row, heading])) or str(table.title)
            cells[key, row, column] = PricedCell(str(table.title), label, value)
        return cells

    def listed_lines(self, tariff: Tariff) -> list[ListedLine]:
        document = version_of(tariff.price_list_id).definition.document
        return [
            ListedLine(
                f"{document.key}.{product_key}",
                key,
                named(line.label, key),
                RECURRENCES[line.billed],
                amount.decimal if isinstance(amount := read_cell(line.amount), Written) else None,
                f"if {line.when}: {line.amount}" if line.when else line.amount,
            )
            for product_key, product in document.products.items()
            if product.on_sale
            for key, line in product.lines.items()
        ]

    def with_term(self, product: Orderable, answers: Json, months: int) -> Json | None:
        question = _term_question(product.part) if isinstance(product, OwnProduct) else None
        return answers | {question: str(months)} if question else None

    def listed(self, version: ServiceVersion, tariff: Tariff, day: date) -> ListedTerms:
        """Its term ends when it did, whatever the new version's is."""
        term = specification_of(version.specification).commitment(version.service.started_on)
        moved = _on(version, tariff, day)
        if moved.commitment(version.service.started_on).first_end != term.first_end:
            moved = moved.model_copy(update={"term_until": term.first_end})
        return _priced(moved, {}, version.service, tariff, day)

    def renewed(
        self, version: ServiceVersion, tariff: Tariff, day: date, months: int
    ) -> ListedTerms:
        moved = _on(version, tariff, day).model_copy(update={"term_from": day, "term_until": None})
        question = _term_question(moved.configuration().product)
        answers = {question: str(months)} if question else {}
        renewed = _priced(moved, answers, version.service, tariff, day)
        if term_months(specification_of(renewed.specification).configuration()) != months:
            raise NotOffered(_("The offer has no such term for this."), field="months")
        return renewed

    def renews_for(self, service: Service) -> int:
        return _own(service).commitment(service.started_on).renews_for

    def last_day_for_notice(self, service: Service, last_day: date, tariff: Tariff) -> date:
        configuration = _own(service).configuration()
        about = last_day - notice_days(configuration, last_day) * DAY
        return last_day - notice_days(configuration, about) * DAY

    def why_no_rise(self, service: Service, day: date) -> Phrase | None:
        if (clause := _own(service).configuration().product.indexation) is None:
            return None
        return Phrase("Its offer indexes its fees by itself.", clause=clause.clause)


def _own(service: Service) -> OwnSpecification:
    return specification_of(service.version_on(date.max).specification)


def _term_question(product: ProductPart) -> str | None:
    """The question whose answer is the term, if the clause is as plain as that."""
    name = product.term.months.strip().lower().removeprefix("answer.")
    return name if name in product.questions else None


def _on(version: ServiceVersion, tariff: Tariff, day: date) -> OwnSpecification:
    was = specification_of(version.specification)
    if was.product not in version_of(tariff.price_list_id).definition.document.products:
        raise NotOffered(_("This product is not on sale."))
    return was.model_copy(update={"price_list": tariff.price_list_id, "priced_on": day})


def _priced(
    specification: OwnSpecification, answers: Json, service: Service, tariff: Tariff, day: date
) -> ListedTerms:
    specification, now = with_answers(specification, answers, service, day)
    lines = with_cells(now, tariff.agreed_cells).lines
    return ListedTerms(specification.stored(), [e for e in lines if e.recurrence != "one_off"])
