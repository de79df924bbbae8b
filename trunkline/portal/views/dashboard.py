"""Home answers one question: what needs me now?"""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.offers import OFFERS
from trunkline.accounts.queries import offer_keys_in_use
from trunkline.accounts.roles import Permission
from trunkline.billing.bank.views import BankEntryTable, entries_for, left_over_url
from trunkline.billing.deposits.views import DepositTable
from trunkline.billing.differences.views import DifferenceTable, differences_for
from trunkline.billing.disputes.views import DisputeTable, disputes_for
from trunkline.billing.documents.tables import DocumentTable
from trunkline.billing.ledger.ageing import is_chased
from trunkline.billing.models import BankEntry, Deposit, Difference, Dispute, Transmission
from trunkline.billing.queries import deposits_for, documents_in_brief
from trunkline.catalog.queries import bundled_drafts
from trunkline.catalog.tables import PriceListTable
from trunkline.orders.models import AgreedPrice, SalesQuote, Status
from trunkline.orders.ordering.models import WITH_CUSTOMER
from trunkline.orders.ordering.queries import in_brief, open_orders, orders_for
from trunkline.orders.ordering.tables import OrderTable, QueueTable, QuoteTable, in_jeopardy
from trunkline.orders.prices.queries import agreed_prices_for
from trunkline.orders.prices.views import AgreedPriceTable
from trunkline.orders.sales.queries import sales_quotes_for
from trunkline.orders.sales.views import SalesQuoteTable
from trunkline.portal.first_steps import first_steps
from trunkline.sla.models import ClockStop, Penalty, Task, Ticket
from trunkline.sla.penalties.queries import cost_of_open_breaches, penalties_for
from trunkline.sla.penalties.tables import PenaltyTable
from trunkline.sla.tasks.queries import tasks_left
from trunkline.sla.tasks.tables import TaskTable
from trunkline.sla.tickets.queries import open_tickets, tickets_for, tickets_in_brief
from trunkline.sla.tickets.tables import BoardTable, TicketTable
from trunkline.sla.works.queries import works_ahead
from trunkline.sla.works.tables import WorksTable
from trunkline.web.cards import CUSTOMER_CARDS, STAFF_CARDS, Card, with_rows
from trunkline.web.pages import Page


class HomePage(Page):
    permission = Permission.ENTER

    def get(self, request: HttpRequest) -> HttpResponse:
        if not self.user.has_perm(Permission.VIEW):
            return redirect(next(each.applications.url for each in OFFERS if each.applications))
        is_staff = self.user.has_perm(Permission.OVERSEE)
        costs = cost_of_open_breaches(self.user) if is_staff else {}
        context = {
            "cards": cards_for(self.user),
            "costs": costs,
            "first_steps": first_steps(self.user),
        }
        return render(request, "portal/home.html", context)


def cards_for(user: User) -> list[Card]:
    cards = _staff_cards(user) if user.has_perm(Permission.OVERSEE) else _customer_cards(user)
    return with_rows(cards)


def _customer_cards(user: User) -> list[Card]:
    orders, url = in_brief(orders_for(user)), reverse("order-list")
    claimable = penalties_for(user).filter(status=Penalty.Status.CLAIMABLE)
    unpaid = documents_in_brief(user).filter(item__balance__gt=0).order_by("due_on")
    live = tickets_in_brief(tickets_for(user)).exclude(status=Ticket.Status.CLOSED)
    return [
        Card.of(_("Faults open or to confirm"), live, TicketTable, reverse("ticket-list")),
        Card.of(
            _("Waiting for your reply"), orders.filter(status__in=WITH_CUSTOMER), OrderTable, url
        ),
        _sales_card(_("Quotes for you"), user, SalesQuote.Status.SENT),
        Card.of(
            _("Penalties to claim"),
            claimable,
            PenaltyTable,
            reverse("penalty-list") + "?status=claimable",
        ),
        Card.of(
            _("Quotes and drafts"),
            orders.filter(status__in=(Status.QUOTED, Status.DRAFT)),
            QuoteTable,
            url,
        ),
        Card.of(_("Deliveries"), in_brief(open_orders(user)), OrderTable, url),
        Card.of(_("Works ahead"), works_ahead(user), WorksTable, reverse("works-list")),
        *(card for cards_of_offer in CUSTOMER_CARDS for card in cards_of_offer(user)),
        _deposits_card(user, Deposit.Status.DUE),
        Card.of(
            _("Invoices to pay"),
            unpaid,
            DocumentTable,
            reverse("invoice-list") + "?status=due",
            "kind",
            "net",
        ),
    ]


def _staff_cards(user: User) -> list[Card]:
    penalties, url = penalties_for(user), reverse("penalty-list")
    claimed, accruing = (
        penalties.filter(status=s) for s in (Penalty.Status.CLAIMED, Penalty.Status.ACCRUING)
    )
    to_price = orders_for(user).filter(status=Status.QUOTED, awaits_price=True)
    contested = tickets_for(user).filter(stops__status=ClockStop.Status.CONTESTED).distinct()
    faults = tickets_in_brief(open_tickets(user))
    return [
        Card.of(_("Open faults"), faults, BoardTable, reverse("board")),
        Card.of(
            _("Orders in jeopardy"),
            in_brief(open_orders(user)).filter(in_jeopardy()),
            QueueTable,
            reverse("queue") + "?jeopardy=yes",
        ),
        Card.of(
            _("My tasks"),
            tasks_left(user).filter(assignee=user, status=Task.Status.READY),
            TaskTable,
            reverse("task-list") + "?assigned=me",
            *("tick", "assignee", "status"),
        ),
        Card.of(_("Contested stops"), contested, TicketTable, reverse("ticket-list")),
        Card.of(
            _("Quotes to price"),
            to_price,
            OrderTable,
            reverse("order-list") + "?status=quoted",
            "due_on",
        ),
        _sales_card(_("Quotes to approve"), user, SalesQuote.Status.WAITING),
        Card.of(
            _("Prices to approve"),
            agreed_prices_for(user).filter(status=AgreedPrice.Status.WAITING),
            AgreedPriceTable,
            reverse("agreed-price-list"),
            "status",
        ),
        *(card for cards_of_offer in STAFF_CARDS for card in cards_of_offer(user)),
        Card.of(_("Open orders"), in_brief(open_orders(user)), QueueTable, reverse("queue")),
        Card.of(
            _("Claims to decide"), claimed, PenaltyTable, f"{url}?status=claimed", "claim_until"
        ),
        Card.of(
            _("Penalties accruing"), accruing, PenaltyTable, f"{url}?status=accruing", "claim_until"
        ),
        *_money_cards(user),
        Card.of(
            _("New prices to review"),
            bundled_drafts(user).filter(offer_key__in=offer_keys_in_use()),
            PriceListTable,
            reverse("price-list-list"),
            "valid_from",
        ),
    ]


def _sales_card(title: str, user: User, status: str) -> Card:
    quotes, url = sales_quotes_for(user).filter(status=status), reverse("sales-quote-list")
    return Card.of(title, quotes, SalesQuoteTable, f"{url}?status={status}", "status")


def _money_cards(user: User) -> list[Card]:
    disputes = disputes_for(user).filter(status=Dispute.Status.OPEN)
    unmatched = entries_for(user).filter(status=BankEntry.Status.UNMATCHED)
    documents = documents_in_brief(user)
    rejected = documents.filter(transmission__status=Transmission.Status.REJECTED)
    overdue = documents.filter(is_chased("item__"), item__balance__gt=0).order_by("due_on")
    return [
        Card.of(
            _("Disputes to answer"),
            disputes,
            DisputeTable,
            reverse("dispute-list") + "?status=open",
        ),
        Card.of(
            _("Differences to decide"),
            differences_for(user).filter(status=Difference.Status.OPEN),
            DifferenceTable,
            reverse("difference-list") + "?status=open",
        ),
        Card.of(_("Payments to match"), unmatched, BankEntryTable, left_over_url(), "status"),
        Card.of(
            _("Rejected e-invoices"),
            rejected,
            DocumentTable,
            reverse("transmission-list") + "?status=rejected",
            "net",
        ),
        Card.of(
            _("Overdue invoices"), overdue, DocumentTable, reverse("overdue-list"), "kind", "net"
        ),
        _deposits_card(user, Deposit.Status.DUE, Deposit.Status.IN_EXCESS),
    ]


def _deposits_card(user: User, *statuses: str) -> Card:
    unsettled = deposits_for(user).filter(status__in=statuses)
    return Card.of(_("Deposits to settle"), unsettled, DepositTable, reverse("deposit-list"))
