"""Circuit ids, cost centres, contacts and custom fields for many orders and services at once."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.custom_fields.queries import fields_on
from trunkline.accounts.roles import Permission
from trunkline.activity.models import Entry
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.imports.custom_columns import (
    PREFIX,
    columns_for_custom_fields,
    custom_values,
    text_of_at_most,
)
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.reports import ImportReport
from trunkline.orders.details.operations import NOTES, edit_order, edit_service
from trunkline.orders.models import Order, Service
from trunkline.orders.ordering.models import STANDING
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record

_COLUMNS = [
    FileColumn(
        "reference",
        ("service", "order", "servizio", "ordine", "commande", "usługa", "zamówienie"),
        required=True,
        help=_("Of a service or an order, or the one that a service was moved in with."),
        example="SRV-2026-00012",
    ),
    FileColumn(
        "circuit_id",
        ("id circuito", "identifiant de circuit", "identyfikator łącza"),
        text_of_at_most(60),
        help=_("Only for services."),
        example="LL/2026/00012",
    ),
    FileColumn(
        "customer_reference",
        ("customer's reference", "riferimento del cliente", "référence du client", "numer klienta"),
        text_of_at_most(60),
        help=NOTES["customer_reference"],
    ),
    FileColumn(
        "cost_centre",
        ("cost center", "centro di costo", "centre de coûts", "centrum kosztów", "mpk"),
        text_of_at_most(60),
        help=NOTES["cost_centre"],
    ),
    FileColumn(
        "site_contact",
        ("contact on site", "referente in sede", "contact sur site", "kontakt na miejscu"),
        text_of_at_most(200),
        help=NOTES["site_contact"],
    ),
]


class DetailsImporter(Importer):
    key = "details"
    title = _("Details of services and orders")
    intro = _("Circuit ids, cost centres and your own fields. An empty cell changes nothing.")
    permission = Permission.PROCESS
    most_rows = 2000
    is_rehearsed = True

    @property
    def columns(self) -> Sequence[FileColumn]:  # type: ignore[override]
        return [*_COLUMNS, *columns_for_custom_fields([Service, Order], beside=_COLUMNS)]

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        table.require_unique("reference")
        report = ImportReport(url=reverse("service-list"))
        keys = {model: {each.key for each in fields_on(model)} for model in (Service, Order)}
        for row in upload.stepping([each for each in table.records if not each.is_faulty]):
            with table.checking(row), transaction.atomic():
                record = _named(upload, row["reference"])
                if _edit(upload, row, record, keys[type(record)]):
                    edit = Entry.objects.filter(subject_reference=record.reference).latest("pk")
                    what = Phrase("{part}: {label}", part=record.reference, label=edit.sentence)
                    report.change(row, what)
                else:
                    report.unchanged += 1
        table.check()
        return report


def _named(upload: Upload, reference: str) -> Order | Service:
    theirs = Q(agreement__provider=upload.provider)
    services = Service.objects.filter(theirs)
    found: list[Order | Service] = [
        *(
            services.filter(reference=reference.upper())
            or Order.objects.filter(theirs, reference=reference.upper(), status__in=STANDING)
            or services.filter(moved_in__reference__iexact=reference)[:2]
        )
    ]
    if len(found) != 1:
        message = _("Several have this reference.") if found else _("Nothing has this reference.")
        raise InvalidInput(message, field="reference")
    return found[0]


def _edit(upload: Upload, row: Record, record: Order | Service, own_keys: set[str]) -> bool:
    """Whether the row changes anything."""
    notes, custom = {name: row[name] for name in NOTES if row[name]}, custom_values(row)
    misplaced = [PREFIX + key for key in custom if key not in own_keys]
    if misplaced := [*misplaced, *(name for name in notes if not hasattr(record, name))]:
        raise InvalidInput(_("This kind of record has no such field."), field=misplaced[0])
    if "circuit_id" in notes:
        notes["circuit_id"] = " ".join(notes["circuit_id"].upper().split())
    is_as_noted = all(getattr(record, name) == text for name, text in notes.items())
    if is_as_noted and custom.items() <= record.custom_fields.items():
        return False
    given = {"actor": upload.actor, "reason": upload.filename, "custom_fields": custom, **notes}
    if isinstance(record, Order):
        edit_order(order=record, **given)
    else:
        edit_service(service=record, **given)
    return True


IMPORTS.register(DetailsImporter.key, DetailsImporter())
