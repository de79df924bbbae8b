"""Monthly runs, and what becomes of their invoices."""

import csv
from datetime import date
from decimal import Decimal
from io import StringIO

from django.core.files.base import ContentFile
from django.db.models import QuerySet

from trunkline.accounts.models import Agreement, Provider
from trunkline.billing.accounting.operations import close_month
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.bank.operations import import_statement
from trunkline.billing.charges.operations import post_charge
from trunkline.billing.differences.finding import compare
from trunkline.billing.differences.operations import waive
from trunkline.billing.disputes import operations as disputes
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.models import (
    Adjustment,
    BillingSchedule,
    Charge,
    Difference,
    Document,
    InterestRate,
    LedgerAccount,
    Transmission,
)
from trunkline.billing.payments.operations import pay_invoice
from trunkline.billing.runs.operations import run_billing
from trunkline.billing.runs.schedules import save_schedule
from trunkline.billing.transmissions.batches import make_batch
from trunkline.billing.transmissions.operations import record_answer
from trunkline.billing.write_offs.operations import write_off_small_differences
from trunkline.core import clock
from trunkline.core.figures import Figure
from trunkline.core.money import CENT, ZERO
from trunkline.core.periods import DAY, Span
from trunkline.orders.models import Service
from trunkline.orders.services.operations import billed_item
from trunkline.portal.demo.cast import ZONE, Cast
from trunkline.portal.demo.stage import Story, at
from trunkline.sla.models import Ticket

# Invoices younger than this are left to the stories of the last weeks.
PAID_BEFORE = 62 * DAY
_LEDGER_ACCOUNTS = {
    ("receivables", ""): "1410",
    ("bank", ""): "1800",
    ("vat_payable", ""): "2610",
    ("revenue", ""): "4000",
    ("revenue", "recurring"): "4010",
}


class Books:
    def __init__(self, cast: Cast, first_day: date, today: date) -> None:
        self.cast, self.today = cast, today
        self.months = list(Span(first_day, Span.period_of(today).first - DAY).months())
        self.providers = list(Provider.objects.order_by("pk"))

    def stories(self) -> list[Story]:
        invoices = [self._runs(), self._payments(), self._agreed(), self._last_weeks()]
        return [*invoices, self._gift(), self._month_ends()]

    def _runs(self) -> Story:
        """The latest month is left for the visitor to bill."""
        for month in self.months:
            yield at(month.first + 2 * DAY, 9, 20)
            for provider in (
                Provider.objects.filter(agreements__isnull=False).distinct().order_by("pk")
            ):
                run_billing(actor=self.cast.staff, provider=provider)

    def _payments(self) -> Story:
        for month in self.months:
            yield at(month.first + 15 * DAY, 11)
            old = _unpaid().filter(issued_on__lt=self.today - PAID_BEFORE)
            for invoice in old:
                self._pay(invoice)

    def _agreed(self) -> Story:
        yield at(self.months[-4].first + 9 * DAY, 15)
        add_adjustment(
            actor=self.cast.staff,
            agreement=Agreement.objects.get(
                customer=self.cast.customer2.customer_id, provider=self.cast.provider
            ),
            kind=Adjustment.Kind.PERCENTAGE,
            description="Sconto di rinnovo",
            reason="Agreed when the framework contract was renewed.",
            percent=Decimal(3),
            first_day=clock.today(ZONE),
        )
        services = Service.objects.filter(
            agreement__customer=self.cast.customer.customer_id,
            agreement__offer_key="leased_lines",
            status=Service.Status.ACTIVE,
            parent=None,
        )
        service = services.earliest("pk")
        add_adjustment(
            actor=self.cast.staff,
            agreement=service.agreement,
            kind=Adjustment.Kind.MONTHLY,
            description="Noleggio del router",
            reason="The customer asked us to supply the router.",
            amount=Decimal(45),
            item_reference=service.reference,
            first_day=clock.today(ZONE),
        )

    def _last_weeks(self) -> Story:
        yield at(self.today - 6 * DAY, 10)
        for provider in self.providers:
            self._hand_over(provider)
        theirs = _unpaid().filter(agreement__provider=self.cast.provider)
        theirs = theirs.filter(agreement__offer_key="leased_lines")
        latest = theirs.filter(account__payer=self.cast.customer.customer_id).last()
        assert latest is not None
        fees = latest.lines.filter(amount__gt=20, fee__price_list__isnull=False)
        first, second = fees[:2]
        answered, _open = (
            disputes.dispute_line(
                actor=self.cast.customer,
                document=latest,
                line=line.position,
                amount=Decimal(20),
                reason=reason,
            )
            for line, reason in (
                (first, "Your account manager promised 20.00 off for the late visit."),
                (second, "Our order form shows a lower fee for this line."),
            )
        )
        yield at(self.today - 4 * DAY, 12)
        disputes.accept(
            actor=self.cast.staff, dispute=answered, reason="Confirmed, with apologies."
        )
        self._import_statement(list(theirs.exclude(pk=latest.pk)))
        for provider in self.providers:
            plan = BillingSchedule(provider=provider, runs=BillingSchedule.Runs.BY_HAND)
            save_schedule(actor=self.cast.admin, record=plan)

    def _month_ends(self) -> Story:
        """The latest month is left for the visitor to close. The interest rate is invented."""
        yield at(self.today - 2 * DAY, 9)
        provider, admin, staff = self.cast.provider, self.cast.admin, self.cast.staff
        provider.refresh_from_db()
        provider.charges_interest_from = provider.defers_revenue_from = self.months[-4].first
        provider.save_as(admin)
        InterestRate(
            country=provider.country, valid_from=self.months[0].first, rate=10, recovery_fee=40
        ).save_as(admin)
        for (role, kind), number in _LEDGER_ACCOUNTS.items():
            LedgerAccount(provider=provider, role=role, kind=kind, number=number).save_as(admin)
        short = (
            _unpaid()
            .filter(agreement__provider=provider, item__disputed=0, item__balance__gt=1)
            .earliest("pk")
        )
        today = short.agreement.today
        pay_invoice(
            actor=staff,
            document=short,
            amount=short.item.balance - CENT,
            value_on=today,
            is_another_payment=True,
        )
        write_off_small_differences(actor=staff, account=short.account, up_to=CENT)
        close_month(actor=staff, provider=provider, month=self.months[-2].first)

    def _gift(self) -> Story:
        """A visit that was taken off the books by hand, which their check then finds."""
        yield at(self.today - 3 * DAY, 9)
        ticket = Ticket.objects.filter(cause_key="no_fault").earliest("pk")
        source = f"{ticket.reference}:wasted-visit"
        charge = Charge.objects.get(source=source)
        post_charge(
            item=billed_item(ticket.service),
            source=source,
            description=charge.description,
            figure=Figure(amount=ZERO, steps=[]),
            occurred_on=clock.today(ZONE),
        )
        compare("sla.service_levels", ticket.service_id)
        reason = "The account manager had promised not to charge this visit."
        waive(actor=self.cast.staff, difference=Difference.objects.get(), reason=reason)

    def _pay(self, invoice: Document) -> None:
        amount, today = invoice.item.balance, invoice.agreement.today
        pay_invoice(actor=self.cast.staff, document=invoice, amount=amount, value_on=today)

    def _hand_over(self, provider: Provider) -> None:
        if not Transmission.objects.filter(provider=provider).exists():
            return
        batch = make_batch(actor=self.cast.staff, provider=provider)
        documents = list(batch.documents.order_by("pk"))
        # The first provider's last one is left for the visitor to answer.
        for document in documents[: -1 if provider == self.cast.provider else None]:
            record_answer(
                actor=self.cast.staff, document=document, identifier=_invented_identifier(document)
            )

    def _import_statement(self, invoices: list[Document]) -> None:
        """One transfer is a part payment, and one names no invoice."""
        day, text = clock.today(ZONE), StringIO()
        rows: list[list[object]] = [[day, "1500.00", "Fittizia Holding", "Acconto"]]
        for number, invoice in enumerate(invoices[:4]):
            amount = invoice.item.balance // 2 if number == 1 else invoice.item.balance
            rows.append([day, f"{amount:.2f}", invoice.buyer.name, f"Saldo {invoice.reference}"])
        csv.writer(text).writerows([["Data", "Importo", "Ordinante", "Causale"], *rows])
        file = ContentFile(text.getvalue().encode(), f"estratto-{day}.csv")
        import_statement(actor=self.cast.staff, provider=self.cast.provider, file=file)


def _invented_identifier(document: Document) -> str:
    if document.seller.country != "PL":
        return f"99900{document.pk}"
    start = f"{document.seller.vat_number[2:]}-{document.issued_on:%Y%m%d}-{document.pk:012X}"
    return next(
        filter(FORMATS["PL"].is_identifier, (f"{start}-{checksum:02X}" for checksum in range(256)))
    )


def _unpaid() -> QuerySet[Document]:
    return Document.objects.filter(kind=Document.Kind.INVOICE, item__balance__gt=0).order_by("pk")
