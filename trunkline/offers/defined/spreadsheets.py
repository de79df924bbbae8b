"""An own offer's questions as columns: for ordering from a spreadsheet, and for moving in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import publish
from trunkline.catalog.models import PriceList
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import OwnText, Phrase
from trunkline.imports.answers import Answers
from trunkline.offers.defined.document.products import Question
from trunkline.offers.defined.products.base import label_of
from trunkline.offers.defined.products.new_services import OwnNewService
from trunkline.offers.defined.rules.answers import settled
from trunkline.offers.defined.rules.commitment import term_months
from trunkline.offers.defined.rules.questions import PostalAddress, is_numeric, is_required, worded
from trunkline.offers.defined.services.indexation import as_indexed
from trunkline.offers.defined.services.subscribers import OwnServiceDue
from trunkline.offers.defined.versions.catalogue import catalogue
from trunkline.orders.models import Service
from trunkline.orders.moving_in.columns import COMMON_COLUMNS, PRODUCT_HEADERS
from trunkline.orders.moving_in.service_importers import (
    SERVICE_IMPORTERS,
    ImportedService,
    ServiceImporter,
)
from trunkline.orders.ordering.importers import BulkOrders
from trunkline.orders.plans import PlannedItem
from trunkline.orders.services.changes import in_service
from trunkline.spreadsheets.cells import FLAG, TEXT, CellReader, ChoiceCell
from trunkline.spreadsheets.columns import FileColumn
from trunkline.spreadsheets.dates import DATE
from trunkline.spreadsheets.numbers import NumberCell
from trunkline.spreadsheets.tables import plain


def _texts(text: OwnText) -> list[str]:
    return list(text.by_language.values())


def _reader(question: Question) -> CellReader:
    if is_numeric(question):
        return NumberCell(units=tuple(unit.lower() for unit in _texts(question.unit)))
    if question.type == "choice":
        return ChoiceCell({key: (key, *_texts(name)) for key, name in question.choices.items()})
    return {"flag": FLAG, "date": DATE}.get(question.type, TEXT)


def _columns(product: OwnNewService) -> Iterator[tuple[str, FileColumn]]:
    """Each with the path of its answer."""
    asked = product.version.definition.questionnaires[product.own_key]
    for name, question in product.part.questions.items():
        is_needed = is_required(question) and not question.when
        if question.type == "address":
            for part in PostalAddress.model_fields:
                yield (
                    f"{name}.{part}",
                    FileColumn(
                        f"{name}_{part}",
                        help=asked.label(name),
                        is_needed=is_needed and part == "street",
                    ),
                )
        else:
            example = question.default or next(iter(question.choices), "")
            column = FileColumn(
                name, (), _reader(question), is_needed, help=asked.label(name), example=example
            )
            yield name, column


class OwnOrders(BulkOrders):
    """Orders of one product. A column is headed by its question's name or label."""

    def __init__(self, product: OwnNewService) -> None:
        self.key = self.product_key = product.key
        self.offer_key = product.version.offer_key
        self.title = worded(Phrase("Orders: {product}", product=product.name))
        columns = dict(_columns(product))
        labels = {path: _texts(question.label) for path, question in product.part.questions.items()}
        taken = [
            plain(text)
            for path, each in columns.items()
            for text in {*map(plain, [each.name, *labels.get(path, ())])}
        ]
        headed = [
            replace(each, headers=[t for t in labels.get(path, ()) if taken.count(plain(t)) == 1])
            for path, each in columns.items()
        ]
        self.answers = Answers(headed, **{each.name: path for path, each in columns.items()})


class OwnServiceImporter(ServiceImporter):
    """Each own offer has a subclass with its columns. `fields` are those of each product."""

    offer_key: ClassVar[str]
    fields: ClassVar[Mapping[str, Answers]]

    def items(self, arrival: ImportedService) -> list[PlannedItem]:
        product = self._product_of(arrival)
        fields = self.fields[product.own_key]
        day = min(arrival.first_unbilled, arrival.agreement.today)
        with fields.by_column():
            request = product.schema.parse(fields.of(arrival.row.values))
            specification = product.specified(request.given(), day)
            indexed = as_indexed(specification, arrival.started_on, day)
            configuration = settled(indexed, may_lack=indexed.questionnaire.details)
            for name, reference in _services_named(product, configuration.answers):
                self._named(arrival, product, name, reference)
        update = {"answers": configuration.answers, "term_until": arrival.row["committed_until"]}
        stored, months = (
            specification.model_copy(update=update).stored(),
            term_months(configuration),
        )
        return [
            PlannedItem(
                label_of(configuration),
                stored,
                configuration.lines,
                months,
                product_key=product.key,
            )
        ]

    def settle(self) -> None:
        for arrival in self.arrivals:
            product, answers = self._product_of(arrival), arrival.items[0].specification["answers"]
            for name, reference in _services_named(product, answers):
                named = self._named(arrival, product, name, reference)
                answers[name] = (
                    named if isinstance(named, Service) else named.services[0]
                ).reference

    @classmethod
    def settle_terms(cls, arrivals: Sequence[ImportedService]) -> None:
        for arrival in arrivals:
            publish(OwnServiceDue(service_id=arrival.services[0].pk))

    def _own_key(self, arrival: ImportedService) -> str:
        if not arrival.row["product"] and len(self.fields) > 1:
            raise InvalidInput(_("This field is required."), field="product")
        return arrival.row["product"] or next(iter(self.fields))

    def _product_of(self, arrival: ImportedService) -> OwnNewService:
        """In the version of its first day, or else in the first that has the product."""
        key, versions = self._own_key(arrival), catalogue().by_offer[self.offer_key]
        having = [each for each in versions if key in each.definition.document.products]
        version = next((v for v in having if v.price_list_id == arrival.price_list.pk), having[0])
        if version.price_list_id != arrival.price_list.pk:
            arrival.price_list = PriceList.objects.get(pk=version.price_list_id)
        return OwnNewService.of(version, key)

    @cached_property
    def _rows(self) -> dict[tuple[int, str], ImportedService]:
        return {each.key: each for each in self.arrivals}

    def _named(
        self, arrival: ImportedService, product: OwnNewService, name: str, reference: str
    ) -> ImportedService | Service:
        """Another row of the file, or a service that is here, by its former reference or ours."""
        own_keys = product.part.questions[name].of
        row = self._rows.get(arrival.named(reference))
        if row and self._own_key(row) in own_keys:
            return row
        here = in_service(arrival.agreement, [f"{self.offer_key}.{key}" for key in own_keys])
        known = here.filter(
            Q(reference=reference.upper()) | Q(moved_in__reference__iexact=reference)
        )
        if (service := known.first()) is None:
            raise InvalidInput(
                _("Neither the file nor the agreement has such a service."), field=name
            )
        return service


def _services_named(product: OwnNewService, answers: Mapping[str, Any]) -> list[tuple[str, str]]:
    asked = product.part.questions.items()
    return [
        (name, answers[name])
        for name, each in asked
        if each.type == "service" and answers.get(name)
    ]


def service_importer(title: OwnText, products: Sequence[OwnNewService]) -> type[OwnServiceImporter]:
    """One file may hold services of all offers, so a header keeps the column that it has there."""
    coded = (each for importer in SERVICE_IMPORTERS.in_code().values() for each in importer.columns)
    owners = {plain(header): each.name for each in coded for header in (each.name, *each.headers)}
    common = {plain(header) for each in COMMON_COLUMNS for header in (each.name, *each.headers)}
    names = {each.own_key: (each.own_key, *_texts(each.part.name)) for each in products}
    columns = {
        "product": FileColumn(
            "product",
            PRODUCT_HEADERS,
            ChoiceCell(names),
            len(names) > 1,
            example=products[0].own_key,
        )
    }
    fields = {}
    for product in products:
        paths = {}
        for path, column in _columns(product):
            is_taken = plain(column.name) in (*common, "product")
            name = (
                f"answer_{column.name}" if is_taken else owners.get(plain(column.name), column.name)
            )
            paths[name], other = path, columns.get(name)
            reader = _shared(other.reader, column.reader) if other else column.reader
            columns[name] = replace(column, name=name, reader=reader, required=False)
        fields[product.own_key] = Answers([FileColumn(name) for name in paths], **paths)
    parts = {"title": title, "columns": list(columns.values()), "fields": fields}
    return type(
        "OwnServices", (OwnServiceImporter,), parts | {"offer_key": products[0].version.offer_key}
    )


def _shared(first: CellReader, second: CellReader) -> CellReader:
    """For a column that two products have."""
    if isinstance(first, ChoiceCell) and isinstance(second, ChoiceCell):
        return ChoiceCell({**first.words, **second.words})
    return first if type(first) is type(second) else TEXT
