"""Whether a document's parts fit the world and each other, before any formula is read."""

import re
from collections.abc import Iterator
from zoneinfo import available_timezones

import holidays
from babel.numbers import is_currency
from django.conf import settings
from django.utils.translation import gettext as _

from trunkline.core.errors import Refusal
from trunkline.core.phrases import Phrase
from trunkline.offers.defined.document.faults import DocumentFault, Place
from trunkline.offers.defined.document.offer import OfferDocument, TablePart
from trunkline.offers.defined.document.products import ProductPart, Question
from trunkline.offers.defined.formulas.bands import read_bound
from trunkline.offers.defined.formulas.kinds import unknown
from trunkline.offers.defined.formulas.tables import key_of
from trunkline.offers.defined.formulas.values import Written, read_quantity
from trunkline.offers.defined.rules.definition import ALWAYS, Definition
from trunkline.offers.defined.rules.formula_places import ALWAYS_KNOWN, BUILT_IN, FEES
from trunkline.offers.defined.rules.questions import TAKEN_NAMES, PostalAddress, default_of

Faults = Iterator[tuple[Place, str]]


def structure_faults(definition: Definition) -> Iterator[DocumentFault]:
    document = definition.document
    found = [*_identity(document), *_calendar(document)]
    for key, table in document.tables.items():
        misshapen = list(_shape(table))
        cells = () if misshapen else definition.tables[key].faults()
        misshapen += [(("rows", row), message) for row, message in cells]
        found += [(("tables", key, *place), message) for place, message in dict.fromkeys(misshapen)]
    for key, product in document.products.items():
        own = list(_product(product, document))
        own = own or list(_defaults(definition, key))
        found += [(("products", key, *place), message) for place, message in own]
    return (DocumentFault(place, message) for place, message in found)


def _identity(document: OfferDocument) -> Faults:
    if not is_currency(document.currency):
        yield ("currency",), _("Give a currency's code of three letters, such as EUR.")
    known = [code for code, _name in settings.LANGUAGES]
    if set(document.languages) - set(known):
        yield ("languages",), _("Choose one of %(expected)s.") % {"expected": ", ".join(known)}
    if not document.products:
        yield ("products",), _("An offer needs at least one product.")


def _calendar(document: OfferDocument) -> Faults:
    if document.time_zone not in (zones := available_timezones()):
        yield (
            ("time_zone",),
            unknown(_("There is no time zone “%(name)s”."), document.time_zone, zones),
        )
    countries = holidays.list_supported_countries(include_aliases=False)
    if document.country not in countries:
        yield ("country",), _("Give a country's code of two letters, such as DE or GB.")
    elif document.subdivision not in ("", *(parts := countries[document.country])):
        yield (
            ("subdivision",),
            _("Choose one of %(expected)s.") % {"expected": ", ".join(parts) or "–"},
        )
    for index, day in enumerate(document.closed_on):
        whole = f"2024-{day}" if len(day) == len("12-24") else day
        if not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", whole) or read_bound(whole) is None:
            yield ("closed_on", index), _("Write 12-24 for each year, or 2027-05-03 for one.")
    if sum(len(day) == len("12-24") for day in document.closed_on) > 60:
        yield (
            ("closed_on",),
            _("The greatest number of entries is %(max_length)s.") % {"max_length": 60},
        )
    if ALWAYS in document.hours:
        yield ("hours", ALWAYS), _("This name is taken. Choose another.")


def _shape(table: TablePart) -> Faults:
    width = len(table.keys) + len(table.columns)
    for column in () if table.across else table.columns:
        if not re.fullmatch(r"[a-z][a-z0-9_]*", column):
            message = _(
                "“%(name)s” is no name. If the columns are a key's values, name it in “across”."
            )
            yield ("columns",), message % {"name": column}
    for index, row in enumerate(table.rows):
        if len(row) != width:
            fault = Phrase(
                "This row has {count} {count:cell|cells}, not {width}. Write decimals with a"
                " point.",
                count=len(row),
                width=width,
            )
            yield ("rows", index), str(fault)


def _product(product: ProductPart, document: OfferDocument) -> Faults:
    for name, question in product.questions.items():
        if name in (*TAKEN_NAMES, *ALWAYS_KNOWN, *FEES, "old", "answer"):
            yield ("questions", name), _("This name is taken. Choose another.")
        yield from ((("questions", name, at), text) for at, text in _question(question, document))
    for name in product.values:
        if name in (*product.questions, *BUILT_IN):
            yield ("values", name), _("This name is taken. Choose another.")
    asked: list[tuple[Place, str]] = [(("title",), name) for name in product.title]
    asked += [(("forbidden", n, "question"), f.question) for n, f in enumerate(product.forbidden)]
    asked += [
        (("changes", n, "answers"), a) for n, c in enumerate(product.changes) for a in c.answers
    ]
    for place, name in asked:
        if name and name not in product.questions:
            yield place, unknown(_("There is no question “%(name)s”."), name, product.questions)
    if product.availability and not product.repair:
        yield (
            ("availability",),
            _("Outages come from fault reports, so this needs a repair clause."),
        )
    if product.repair and len(set(map(key_of, product.repair.severities))) < len(
        product.repair.severities
    ):
        yield ("repair", "severities"), _("Two of these are the same.")


def _question(question: Question, document: OfferDocument) -> Iterator[tuple[str, str]]:
    own = {
        "choice": {"choices"},
        "number": {"min", "max", "step"},
        "date": {"min", "max"},
        "service": {"of"},
        "address": {"served_by"},
    }
    misplaced = question.model_fields_set & set().union(*own.values()) - own.get(
        question.type, set()
    )
    for name in sorted(misplaced):
        yield name, _("This does not apply to a question of this type.")
    for name in own.get(question.type, set()) & {"choices", "of"}:
        if not getattr(question, name):
            yield name, _("This field is required.")
    if len(set(map(key_of, question.choices))) < len(question.choices):
        yield "choices", _("Two of these are the same.")
    step = read_quantity(question.step)
    if not isinstance(step, Written) or step <= 0:
        yield "step", _("It must be greater than %(gt)s.") % {"gt": 0}
    for key in question.of:
        if key not in document.products:
            yield "of", unknown(_("There is no product “%(name)s”."), key, document.products)
    if question.default and question.type in ("address", "service"):
        yield "default", _("This does not apply to a question of this type.")
    if question.served_by:
        yield from (("served_by", text) for text in _served(question.served_by, document))


def _served(key: str, document: OfferDocument) -> Iterator[str]:
    if (table := document.tables.get(key)) is None:
        yield unknown(_("There is no table “%(name)s”."), key, document.tables)
    elif len(table.keys) != len(PostalAddress.model_fields) or table.across:
        yield _("Its table needs three key columns: the street, the postcode and the town.")
    elif table.reaches_running_services:
        yield _("A table of addresses cannot reach running services.")


def _defaults(definition: Definition, key: str) -> Faults:
    questionnaire = definition.questionnaires[key]
    for name, question in questionnaire.product.questions.items():
        try:
            if question.default:
                questionnaire.schema.parse_draft({name: default_of(question)})
        except Refusal as refusal:
            if name in refusal.by_field:
                yield ("questions", name, "default"), refusal.by_field[name]
