from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, Customer, Provider
from trunkline.accounts.queries import offers_in_use
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.phrases import Phrase
from trunkline.imports.custom_columns import columns_for_custom_fields, custom_values
from trunkline.imports.customers.columns import CUSTOMER_COLUMNS, agreement_columns
from trunkline.imports.customers.matching import Directory, completed
from trunkline.imports.importers import IMPORTS, Importer, Upload
from trunkline.imports.records import fill, save_all, validate
from trunkline.imports.reports import ImportReport
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record

_DETAILS = [column.name for column in CUSTOMER_COLUMNS]
_TERMS = [column.name for column in agreement_columns() if column.name not in ("contract", "offer")]


class Customers(Importer):
    key = "customers"
    title = _("Customers")
    intro = _(
        "Each with an agreement, if you like. A customer is known again by their VAT number,"
        " registration number or name. An empty cell changes nothing."
    )

    @property
    def columns(self) -> Sequence[FileColumn]:  # type: ignore[override]
        return _with_custom_fields([*CUSTOMER_COLUMNS, *agreement_columns()])

    @property
    def shown_sheets(self) -> Mapping[StrOrPromise, Sequence[FileColumn]]:
        return {
            self.title: _with_custom_fields(
                [*CUSTOMER_COLUMNS, *agreement_columns(offers_in_use())]
            )
        }

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        assert upload.provider is not None
        table.require_unique("contract")
        books = _Books(upload.provider)
        for row in upload.stepping(table.records):
            with table.checking(row):
                books.enter(row)
        table.check()
        if not upload.is_preview:
            save_all(upload.actor, list(books.customers.values()), [*_DETAILS, "custom_fields"])
            stored = Agreement.objects.filter(provider=books.provider)
            last_days = dict(stored.values_list("pk", "ends_on"))
            save_all(upload.actor, books.agreements, _TERMS)
            for agreement in books.agreements:
                if (former := last_days.get(agreement.pk, agreement.ends_on)) != agreement.ends_on:
                    agreement.announce_last_day(former)
        return books.closed()


def _with_custom_fields(columns: list[FileColumn]) -> list[FileColumn]:
    return [*columns, *columns_for_custom_fields([Customer], beside=columns)]


class _Books:
    """The customers and agreements as the rows so far leave them."""

    def __init__(self, provider: Provider) -> None:
        self.provider, self.report = provider, ImportReport(url=reverse("customer-list"))
        everyone = Customer.objects.in_bulk()
        self.directory = Directory(everyone.values())
        self.known = {each.reference.casefold(): each for each in Agreement.objects.all()}
        for agreement in self.known.values():
            agreement.customer = everyone[agreement.customer_id]
        # By `id`, since a customer that is not saved yet cannot be a key.
        self.first_rows: dict[int, tuple[Record, dict[str, Any]]] = {}
        self.customers: dict[int, Customer] = {}
        self.agreements: list[Agreement] = []
        self.unbillable: list[str] = []

    def enter(self, row: Record) -> None:
        details = completed(_given(row, _DETAILS), self.provider.country)
        if row.is_faulty:
            validate(Customer(**{"country": self.provider.country, **details}), details)
            return
        customer = self.directory.find(details) or Customer(country=self.provider.country)
        is_first = id(customer) not in self.first_rows
        changes = self._update(customer, row, details)
        agreement = self._agreement(customer, row) if row["contract"] else None
        if agreement:
            changes += self._update_terms(agreement, row)
        elif row["offer"] or _given(row, _TERMS):
            raise InvalidInput(_("The agreement's other columns need this."), field="contract")
        elif not is_first:
            line = self.first_rows[id(customer)][0].line
            raise InvalidInput(_("Line %(line)s has it too.") % {"line": line}, field="name")
        if agreement and agreement.pk is None:
            what = Phrase(
                "{customer}, contract {contract}", customer=customer.name, contract=row["contract"]
            )
            self.report.add(row, what)
        elif customer.pk is None:
            self.report.add(row, Phrase.of(customer.name))
        elif changes:
            self.report.change(row, Phrase("{part}: {label}", part=customer.name, label=changes))
        else:
            self.report.unchanged += 1
        if agreement and _lacks_for_sdi(customer, agreement):
            self.unbillable.append(agreement.reference)

    def closed(self) -> ImportReport:
        if self.unbillable and self.provider.country == "IT":
            warning = Phrase(
                "Contracts that cannot be invoiced until they have an e-invoice address and, for"
                " a public body, a CIG: {count}, such as {contracts}.",
                count=len(self.unbillable),
                contracts=self.unbillable[:5],
            )
            self.report.warnings.append(warning)
        return self.report

    def _update(self, customer: Customer, row: Record, details: dict[str, object]) -> list[Phrase]:
        first, said = self.first_rows.setdefault(id(customer), (row, details))
        if differing := [
            name for name, new in details.items() if said.setdefault(name, new) != new
        ]:
            message = _("Line %(line)s has another for the same customer.") % {"line": first.line}
            raise InvalidFields(dict.fromkeys(differing, message))
        custom = {"custom_fields": customer.custom_fields | custom_values(row)}
        if changes := fill(customer, details | custom):
            self.customers[id(customer)] = customer
            self.directory.add(customer)
            validate(customer, [*details, "postcode"])
        return changes

    def _agreement(self, customer: Customer, row: Record) -> Agreement:
        agreement = self.known.get(row["contract"].casefold())
        if agreement is None:
            if missing := [name for name in ("offer", "starts_on") if not row[name]]:
                raise InvalidFields(dict.fromkeys(missing, str(_("A new agreement needs this."))))
            agreement = Agreement(
                reference=row["contract"],
                provider=self.provider,
                customer=customer,
                offer_key=row["offer"],
            )
            vars(agreement).update(asdict(agreement.offer.billing))
            agreement.terms = agreement.offer_terms.model_dump(mode="json")
        elif agreement.provider_id != self.provider.pk:
            raise InvalidInput(_("Another provider has this contract number."), field="contract")
        elif agreement.customer is not customer:
            message = _("This is a contract of %(customer)s.") % {"customer": agreement.customer}
            raise InvalidInput(message, field="contract")
        elif row["offer"] not in (None, agreement.offer_key):
            raise InvalidInput(_("An agreement's offer cannot change."), field="offer")
        return agreement

    def _update_terms(self, agreement: Agreement, row: Record) -> list[Phrase]:
        if changes := fill(agreement, _given(row, _TERMS)):
            validate(
                agreement, ["reference", *_TERMS], {"reference": "contract", "offer_key": "offer"}
            )
            self.agreements.append(agreement)
        return changes


def _given(row: Record, names: Sequence[str]) -> dict[str, object]:
    return {name: row[name] for name in names if name in row.values}


def _lacks_for_sdi(customer: Customer, agreement: Agreement) -> bool:
    if customer.country != "IT" or customer.kind == Customer.Kind.PERSON:
        return False
    is_public = customer.kind == Customer.Kind.PUBLIC_BODY
    return not customer.e_invoice_address or (is_public and not agreement.cig)


IMPORTS.register(Customers.key, Customers())
