"""What a visitor of the demo can try, as whom, and on which page."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement
from trunkline.billing.models import BankEntry
from trunkline.orders.models import Order, Project, SalesQuote
from trunkline.sla.models import Ticket


class Example(NamedTuple):
    """`page` is a URL's name, or finds the address for the person who is signed in."""

    username: str
    title: StrOrPromise
    what_to_do: StrOrPromise
    page: str | Callable[[Any], str]

    def url_for(self, user: Any) -> str:
        return reverse(self.page) if isinstance(self.page, str) else self.page(user)


def _latest(rows: QuerySet[Any], otherwise: str) -> str:
    """An earlier visitor may have finished with the record, which leaves its list."""
    record = rows.order_by("pk").last()
    return record.get_absolute_url() if record else reverse(otherwise)


def _order_form(user: Any) -> str:
    agreement = Agreement.visible_to(user).filter(offer_key="leased_lines").order_by("pk").first()
    if not agreement:
        return reverse("order-new")
    return reverse("order-add", args=[agreement.pk, "leased_lines.point_to_point"])


def _open_fault(user: Any) -> str:
    leased = Ticket.visible_to(user).filter(agreement__offer_key="leased_lines")
    return _latest(leased.filter(status=Ticket.Status.OPEN), "ticket-list")


def _order_with(reference: str) -> Callable[[Any], str]:
    return lambda user: _latest(
        Order.visible_to(user).filter(customer_reference=reference), "order-list"
    )


def _sent_quote(user: Any) -> str:
    sent = SalesQuote.visible_to(user).filter(status=SalesQuote.Status.SENT)
    return _latest(sent, "sales-quote-list")


def _unmatched_transfer(user: Any) -> str:
    unmatched = BankEntry.visible_to(user).filter(status=BankEntry.Status.UNMATCHED)
    return _latest(unmatched, "bank-entry-list")


FIRST = {
    "order": Example(
        "customer",
        _("Order a leased line"),
        _("Choose a circuit and two exchanges. Open a line of the price to see its working."),
        _order_form,
    ),
    "deadline": Example(
        "staff",
        _("Watch a repair deadline pass"),
        _("Move the demo clock on by a week. The penalty appears, with the clause behind it."),
        _open_fault,
    ),
    "correction": Example(
        "staff",
        _("Put a mistake right"),
        _("Under More, correct the delivery. You see what that does to the money before you save."),
        _order_with("MAIL-0412"),
    ),
    "billing": Example(
        "staff",
        _("Bill a month"),
        _("Look through the invoices that are due, and then issue them."),
        "billing",
    ),
    "own-offer": Example(
        "admin",
        _("Change an offer of your own"),
        _("Open one and change a table. Its prices, deadlines and penalties are all in forms."),
        "own-offer-list",
    ),
}
FURTHER = {
    "deal": Example(
        "customer",
        _("Accept a negotiated quote"),
        _("Compare its three terms, and accept one. The first month is free."),
        _sent_quote,
    ),
    "sites": Example(
        "customer",
        _("Price many sites at once"),
        _("These shops were pasted in as a list. Two are ordered, and some need a second look."),
        lambda user: _latest(Project.visible_to(user), "project-list"),
    ),
    "approval": Example(
        "customer",
        _("Approve a colleague's order"),
        _("It is above your company's limit, so the provider does not have it yet."),
        _order_with("PO-4502"),
    ),
    "meters": Example(
        "customer",
        _("Check a metered month"),
        _("Open a month of traffic or electricity to see how it was charged."),
        "metered-month-list",
    ),
    "tasks": Example(
        "staff",
        _("Track a delivery that is slipping"),
        _("Road works have put one task back, so the order is likely to be late."),
        _order_with("MAIL-0466"),
    ),
    "repricing": Example(
        "staff",
        _("Follow a price index"),
        _("Open the announced change to see each service's fee before and after."),
        "repricing-list",
    ),
    "bank": Example(
        "staff",
        _("Match a bank transfer"),
        _("This transfer names no invoice. Book it to the account of Fittizia Telecom."),
        _unmatched_transfer,
    ),
    "month-end": Example(
        "staff",
        _("Close a month"),
        _("Work down the list, from usage to the journal for your accountant."),
        "month-end",
    ),
    "reports": Example(
        "admin",
        _("See how the business is doing"),
        _("Each figure and each bar opens the rows behind it."),
        "dashboard-revenue",
    ),
    "moving-in": Example(
        "admin",
        _("Move in from spreadsheets"),
        _("Customers, live services and prices come from files, with a preview first."),
        "import-list",
    ),
}
EXAMPLES = FIRST | FURTHER
