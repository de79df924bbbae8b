"""Many orders of one product from a spreadsheet, one to a row."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from uuid import UUID, uuid5

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, User
from trunkline.accounts.receipts import Receipt, ReceivedBy, as_received
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.money import ZERO, total
from trunkline.core.periods import Span
from trunkline.core.phrases import Money, Phrase
from trunkline.core.plausible_days import days_past
from trunkline.core.schemas import require, require_within
from trunkline.imports.answers import Answers
from trunkline.imports.importers import Importer, Upload, import_link
from trunkline.imports.reports import ImportReport
from trunkline.infrastructure.locking import lock
from trunkline.orders.models import Order
from trunkline.orders.moving_in.checks import LONGEST_REFERENCE
from trunkline.orders.moving_in.columns import CUSTOMER_REFERENCE_HEADERS
from trunkline.orders.ordering.handling import accept
from trunkline.orders.ordering.models import STANDING, Status
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.purchasing.models import Approval
from trunkline.orders.quotes.pricing import quote_request
from trunkline.spreadsheets.columns import FileColumn, FileTable, Record
from trunkline.spreadsheets.dates import DATE
from trunkline.web.pages import Link

_FROM_A_FILE = UUID("6f0c1c0e-7a55-4b0b-9d5c-2f4f3b1a8e21")

_REFERENCE = FileColumn(
    "customer_reference",
    (*CUSTOMER_REFERENCE_HEADERS, "reference", "riferimento", "référence", "réf"),
    required=True,
    help=_("Your own, and another for each row. It keeps a row from being ordered twice."),
    example="PO-2026-117",
)


_MOVING_IN = (
    FileColumn(
        "ordered_on",
        ("order date", "data ordine", "date de commande", "data zamówienia"),
        DATE,
        help=_("Only for staff who move an open order in. It is not confirmed again."),
    ),
    FileColumn(
        "accepted_on",
        ("data accettazione", "date d'acceptation", "data przyjęcia"),
        DATE,
        help=_("For such an order, if you have accepted it."),
    ),
    FileColumn(
        "promised_on",
        ("data promessa", "date promise", "obiecany termin"),
        DATE,
        help=_("For such an order, where the offer's due date is the one that you named."),
    ),
)


def order_from_file(key: str) -> Link:
    return import_link(key, Permission.ORDER, _("Order from a spreadsheet"))


def submission_key(*parts: str) -> UUID:
    """The same for the same row, so that sending it again finds its order."""
    return uuid5(_FROM_A_FILE, "\n".join(parts))


class CustomersImporter(Importer):
    """An importer of what a customer sends.

    The preview calls the very operation, and is rolled back.
    """

    permission = Permission.ORDER
    needs_provider = False
    is_rehearsed = True

    @staticmethod
    def parties(upload: Upload) -> tuple[User, Agreement]:
        assert isinstance(upload.actor, User)
        assert upload.agreement is not None
        return upload.actor, upload.agreement


class BulkOrders(CustomersImporter):
    product_key: str
    answers: Answers
    most_rows = 200
    confirm_label: StrOrPromise = _("Place the orders")
    intro: StrOrPromise = _("One order for each row. You see their prices before you place them.")

    @property
    def columns(self) -> Sequence[FileColumn]:  # type: ignore[override]
        own = {each.name for each in self.answers.columns}
        moving_in = (each for each in _MOVING_IN if each.name not in own)
        return [_REFERENCE, *self.answers.columns, *moving_in]

    def resolver(self, agreement: Agreement) -> Callable[[Json], Json]:
        """Turns the names by which a row calls other records into their codes."""
        return lambda values: values

    def run(self, upload: Upload, table: FileTable) -> ImportReport:
        _actor, agreement = self.parties(upload)
        table.require_unique("customer_reference")
        report, placed = ImportReport(url=reverse("order-list")), []
        resolved, currency = self.resolver(agreement), agreement.offer.currency
        # Two files that are sent at once must not both find a reference free.
        lock(agreement)
        placed_before = self._placed_before(agreement)
        for row in upload.stepping([each for each in table.records if not each.is_faulty]):
            with table.checking(row), self.answers.by_column(), transaction.atomic():
                answers = self.answers.of(resolved(row.values))
                known = placed_before.get(row["customer_reference"].casefold(), [])
                earlier = list(Order.objects.filter(pk__in=known).order_by("pk"))
                if self._is_ordered(answers, earlier):
                    report.unchanged += 1
                    continue
                is_moved_in = any(row[each.name] for each in _MOVING_IN if each in self.columns)
                order = (self._move_in if is_moved_in else self._place)(upload, row, answers)
                if earlier:
                    report.warnings.append(
                        Phrase(
                            "{reference} is ordered anew, as {order} was cancelled or rejected.",
                            reference=order.customer_reference,
                            order=earlier[-1].reference,
                        )
                    )
                placed.append(order)
                if order.awaits_approval:
                    waits = Phrase(
                        "{reference} needs a colleague's approval.",
                        reference=order.customer_reference,
                    )
                    report.warnings.append(waits)
                what = Phrase(
                    "{reference}: {label}. {one_off} once, and {monthly} a month.",
                    reference=order.customer_reference,
                    label=order.label,
                    one_off=Money(order.one_off or ZERO, currency),
                    monthly=Money(order.monthly or ZERO, currency),
                )
                report.add(row, what)
        table.check()
        report.totals += [sum_of(placed)] if placed else []
        return report

    def _placed_before(self, agreement: Agreement) -> dict[str, list[int]]:
        """The ids of this product's orders by the customer's reference, however they came."""
        placed = Order.objects.filter(agreement=agreement, product_key=self.product_key)
        placed = placed.filter(
            Q(placed_at__isnull=False) | Q(status=Status.QUOTED, approval=Approval.ASKED)
        )
        named = placed.exclude(customer_reference="").order_by("pk")
        found = defaultdict(list)
        for pk, reference in named.values_list("pk", "customer_reference"):
            found[reference.strip().casefold()].append(pk)
        return found

    def _is_ordered(self, answers: Json, earlier: Sequence[Order]) -> bool:
        """An order that was cancelled or rejected leaves its reference free."""
        standing = [order for order in earlier if order.status in STANDING or order.awaits_approval]
        if standing and PRODUCTS[self.product_key].schema.parse(answers) not in map(
            quote_request, standing
        ):
            message = _("%(order)s was placed already, so these changes were not applied.")
            raise WrongState(message % {"order": standing[-1]})
        return bool(standing)

    def _move_in(self, upload: Upload, row: Record, answers: Json) -> Order:
        """As if it had been keyed in on its own day, and with nobody told."""
        actor, agreement = self.parties(upload)
        if actor.customer_id:
            raise InvalidInput(_("Only the provider's staff move orders in."), field="ordered_on")
        ordered_on, today = require(row["ordered_on"], "ordered_on"), clock.today(agreement.zone)
        require_within(ordered_on, days_past(today, agreement.starts_on), "ordered_on")

        def noon_of(day: date) -> datetime:
            return min(datetime.combine(day, time(12), agreement.zone), clock.now())

        with as_received(Receipt(ReceivedBy.MOVED_IN, noon_of(ordered_on))):
            order = self._place(upload, row, answers)
        if row["accepted_on"] or row["promised_on"]:
            day = require_within(
                require(row["accepted_on"], "accepted_on"), Span(ordered_on, today), "accepted_on"
            )
            with as_received(Receipt(ReceivedBy.MOVED_IN, noon_of(day))):
                accept(
                    actor=actor,
                    order=order,
                    promised_on=row["promised_on"],
                    at=noon_of(day),
                )
        return order

    def _place(self, upload: Upload, row: Record, answers: Json) -> Order:
        (actor, agreement), reference = self.parties(upload), row["customer_reference"]
        if len(reference) > LONGEST_REFERENCE:
            message = _("Give at most %(count)s characters.") % {"count": LONGEST_REFERENCE}
            raise InvalidInput(message, field="customer_reference")
        return submit(
            actor=actor,
            agreement=agreement,
            product=PRODUCTS[self.product_key],
            answers=answers,
            intent=Intent.ORDER,
            customer_reference=reference,
        )


def sum_of(orders: Sequence[Order]) -> Phrase:
    return Phrase(
        "In all {one_off} once, and {monthly} a month, before VAT.",
        one_off=Money(total(each.one_off or ZERO for each in orders), orders[0].currency),
        monthly=Money(total(each.monthly or ZERO for each in orders), orders[0].currency),
    )
