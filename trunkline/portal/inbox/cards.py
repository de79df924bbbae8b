"""What may be waiting for someone. Offers add their own cards."""

from dataclasses import replace

from django.db.models import F, Q
from django.utils.translation import gettext as _

from trunkline.accounts.models import User
from trunkline.accounts.queries import offer_keys_in_use
from trunkline.accounts.roles import Permission, Role
from trunkline.billing.bank.views import BankEntryTable, entries_for, left_over_url
from trunkline.billing.deposits.views import DepositTable
from trunkline.billing.differences.views import DifferenceTable, differences_for
from trunkline.billing.disputes.views import DisputeTable, disputes_for
from trunkline.billing.documents.tables import DocumentTable
from trunkline.billing.ledger.ageing import is_chased
from trunkline.billing.models import BankEntry, Deposit, Difference, Dispute, Transmission
from trunkline.billing.queries import deposits_for, documents_in_brief
from trunkline.billing.transmissions.watching import to_send, unanswered
from trunkline.catalog.queries import bundled_drafts
from trunkline.catalog.tables import PriceListTable
from trunkline.core import clock
from trunkline.orders.models import AgreedPrice, SalesQuote, Status
from trunkline.orders.ordering.models import WITH_CUSTOMER
from trunkline.orders.ordering.queries import in_brief, open_orders, orders_for, to_approve
from trunkline.orders.ordering.tables import OrderTable, QueueTable, QuoteTable, in_jeopardy
from trunkline.orders.prices.queries import agreed_prices_for
from trunkline.orders.prices.views import AgreedPriceTable
from trunkline.orders.projects.models import Project
from trunkline.orders.projects.queries import projects_for
from trunkline.orders.projects.views import ProjectTable
from trunkline.orders.purchasing.models import Approval
from trunkline.orders.sales.queries import sales_quotes_for
from trunkline.orders.sales.views import SalesQuoteTable
from trunkline.sla.models import ClockStop, Penalty, Task, Ticket
from trunkline.sla.penalties.queries import penalties_for
from trunkline.sla.penalties.tables import PenaltyTable
from trunkline.sla.tasks.queries import tasks_left
from trunkline.sla.tasks.tables import TaskTable
from trunkline.sla.tickets.queries import open_tickets, tickets_for, tickets_in_brief
from trunkline.sla.tickets.tables import BoardTable, TicketTable
from trunkline.sla.works.queries import works_ahead
from trunkline.sla.works.tables import WorksTable
from trunkline.web.addresses import address
from trunkline.web.cards import CUSTOMER_CARDS, STAFF_CARDS, Card, Todo, with_rows

SELL, DELIVER, REPAIR, BILL = (
    Permission.SELL,
    Permission.DELIVER,
    Permission.REPAIR,
    Permission.BILL,
)


def possible_cards(user: User) -> list[Card]:
    """Also those that are empty. Staff get those of their duties."""
    cards = _staff_cards(user) if user.has_perm(Permission.OVERSEE) else _customer_cards(user)
    is_divided = user.role == Role.STAFF
    return [card for card in cards if not (is_divided and card.duty) or user.has_perm(card.duty)]


def cards_for(user: User) -> list[Card]:
    return with_rows(possible_cards(user))


def _with_status(url_name: str, status: str) -> str:
    return f"{address(url_name)}?status={status}"


def _customer_cards(user: User) -> list[Card]:
    orders, url = in_brief(orders_for(user)), address("order-list")
    claimable = penalties_for(user).filter(status=Penalty.Status.CLAIMABLE).order_by("claim_until")
    unpaid = documents_in_brief(user).filter(item__balance__gt=0).order_by("due_on")
    live = tickets_in_brief(tickets_for(user)).exclude(status=Ticket.Status.CLOSED)
    unplaced = orders.filter(status__in=(Status.QUOTED, Status.DRAFT))
    unplaced = unplaced.exclude(status=Status.QUOTED, approval=Approval.ASKED)
    projects = projects_for(user).filter(status=Project.Status.UNAPPROVED).exclude(ordered_by=user)
    approving = Todo(_("Approve your colleague's order"), is_awaited=True)
    fault_steps: dict[str, Todo] = {
        Ticket.Status.OPEN: Todo(_("Follow the repair"), due="due_at"),
        Ticket.Status.RESTORED: Todo(_("Confirm the repair"), "confirm", is_awaited=True),
    }
    replies: dict[str, Todo] = {
        Status.QUERIED: Todo(_("Answer the question"), "answer", is_awaited=True),
        Status.PROPOSED: Todo(_("Decide on the new price"), is_awaited=True),
        Status.READY: Todo(_("Accept the delivery"), "confirm-delivery", "contest_until"),
    }
    placing: dict[str, Todo] = {
        Status.QUOTED: Todo(_("Decide on the quote"), due="valid_until"),
        Status.DRAFT: Todo(_("Finish the draft")),
    }
    return [
        Card.of(
            _("Faults open or to confirm"), live, TicketTable, _with_status("ticket-list", "live")
        )
        .asking(fault_steps)
        .on_top(),
        Card.of(
            _("Waiting for your reply"), orders.filter(status__in=WITH_CUSTOMER), OrderTable, url
        ).asking(replies),
        Card.of(
            _("Orders to approve"),
            in_brief(to_approve(user)),
            QuoteTable,
            _with_status("order-list", "quoted"),
        ).asking(approving),
        Card.of(
            _("Projects to approve"),
            projects,
            ProjectTable,
            _with_status("project-list", "unapproved"),
        ).asking(approving),
        _sales_card(_("Quotes for you"), user, SalesQuote.Status.SENT).asking(
            Todo(_("Decide on the quote"), due="valid_until")
        ),
        Card.of(
            _("Penalties to claim"),
            claimable,
            PenaltyTable,
            _with_status("penalty-list", "claimable"),
        )
        .asking(Todo(_("Claim the penalty"), "claim", "claim_until"))
        .on_top("amount"),
        Card.of(_("Quotes and drafts"), unplaced, QuoteTable, url).asking(placing),
        Card.of(
            _("Deliveries"),
            in_brief(open_orders(user)),
            OrderTable,
            _with_status("order-list", "open"),
        )
        .asking(Todo(_("Follow the delivery"), due="due_on"))
        .on_top(),
        Card.of(_("Works ahead"), works_ahead(user), WorksTable, address("works-list")).asking(
            Todo(_("Prepare for the works"), due="first_day")
        ),
        *(card for cards_of_offer in CUSTOMER_CARDS for card in cards_of_offer(user)),
        _deposits_card(user, Deposit.Status.DUE).asking(Todo(_("Pay the deposit"), due="due_on")),
        Card.of(_("Invoices to pay"), unpaid, DocumentTable, _with_status("invoice-list", "due"))
        .asking(Todo(_("Pay the invoice"), due="due_on"))
        .on_top("item__balance"),
    ]


def _staff_cards(user: User) -> list[Card]:
    return [
        *_fault_cards(user),
        *_delivery_cards(user),
        *_sales_cards(user),
        *(card for cards_of_offer in STAFF_CARDS for card in cards_of_offer(user)),
        *_penalty_cards(user),
        *_money_cards(user),
    ]


def _fault_cards(user: User) -> list[Card]:
    faults = tickets_in_brief(open_tickets(user))
    contested = tickets_for(user).filter(stops__status=ClockStop.Status.CONTESTED).distinct()
    return [
        Card.of(_("Open faults"), faults, BoardTable, address("board"))
        .asking(Todo(_("Restore the service"), "restore", "due_at"), REPAIR)
        .on_top(),
        Card.of(_("Contested stops"), contested, TicketTable, address("ticket-list")).asking(
            Todo(_("Review the contested stop"), "review-stop"), REPAIR
        ),
    ]


def _delivery_cards(user: User) -> list[Card]:
    orders, url = in_brief(open_orders(user)), address("queue")
    tasks = tasks_left(user).filter(assignee=user, status=Task.Status.READY)
    steps: dict[str, Todo] = {
        Status.RECEIVED: Todo(_("Accept the order"), "accept", "due_on", is_awaited=True),
        Status.ACCEPTED: Todo(_("Deliver the order"), "deliver", "due_on"),
        **dict.fromkeys(WITH_CUSTOMER, Todo(_("Wait for the customer"))),
    }
    return [
        Card.of(
            _("Orders in jeopardy"), orders.filter(in_jeopardy()), QueueTable, f"{url}?jeopardy=yes"
        ).asking(Todo(_("Keep it from being late"), due="due_on"), DELIVER),
        Card.of(_("My tasks"), tasks, TaskTable, address("task-list") + "?assigned=me").asking(
            Todo(_("Finish the task"), "finish", "forecast_on"), DELIVER
        ),
        Card.of(_("Open orders"), orders, QueueTable, url).asking(steps, DELIVER).on_top(),
    ]


def _sales_cards(user: User) -> list[Card]:
    to_price = orders_for(user).filter(status=Status.QUOTED, awaits_price=True)
    # Nobody approves their own work. SQLite cannot look into a JSON list, so its text is searched.
    waiting = agreed_prices_for(user).filter(status=AgreedPrice.Status.WAITING)
    waiting = waiting.exclude(proposed_by=user)
    quotes = _sales_card(_("Quotes to approve"), user, SalesQuote.Status.WAITING)
    quotes = replace(quotes, rows=quotes.rows.exclude(editors__regex=rf"\D{user.pk}\D"))
    drafts = bundled_drafts(user).filter(offer_key__in=offer_keys_in_use())
    return [
        Card.of(
            _("Quotes to price"), to_price, OrderTable, _with_status("order-list", "quoted")
        ).asking(Todo(_("Price the quote")), SELL),
        quotes.asking(Todo(_("Approve the quote"), due="valid_until"), SELL),
        Card.of(
            _("Prices to approve"), waiting, AgreedPriceTable, address("agreed-price-list")
        ).asking(Todo(_("Approve the price")), SELL),
        Card.of(
            _("New prices to review"), drafts, PriceListTable, address("price-list-list")
        ).asking(Todo(_("Review the new prices"))),
    ]


def _sales_card(title: str, user: User, status: str) -> Card:
    quotes = sales_quotes_for(user).filter(status=status).order_by("valid_until", "pk")
    return Card.of(title, quotes, SalesQuoteTable, _with_status("sales-quote-list", status))


def _penalty_cards(user: User) -> list[Card]:
    def card(title: str, status: str) -> Card:
        penalties = penalties_for(user).filter(status=status)
        return Card.of(title, penalties, PenaltyTable, _with_status("penalty-list", status))

    return [
        card(_("Claims to decide"), Penalty.Status.CLAIMED).asking(
            Todo(_("Decide on the claim")), BILL
        ),
        # The late order or the fault is what needs someone, so these are only a figure.
        card(_("Penalties accruing"), Penalty.Status.ACCRUING).asking({}).on_top("amount"),
    ]


def _money_cards(user: User) -> list[Card]:
    disputes = disputes_for(user).filter(status=Dispute.Status.OPEN)
    differences = differences_for(user).filter(status=Difference.Status.OPEN)
    unmatched = entries_for(user).filter(status=BankEntry.Status.UNMATCHED)
    documents = documents_in_brief(user)
    today, e_invoices = clock.now().date(), documents.annotate(send_by=F("transmission__due_on"))
    is_refused = Q(transmission__status=Transmission.Status.REFUSED, item__balance__gt=0)
    rejected = e_invoices.filter(Q(transmission__status=Transmission.Status.REJECTED) | is_refused)
    unsent, silent = (
        e_invoices.filter(transmission__in=each(today)).order_by("send_by", "pk")
        for each in (to_send, unanswered)
    )
    overdue = documents.filter(is_chased("item__"), item__balance__gt=0).order_by("due_on")
    return [
        Card.of(
            _("Disputes to answer"), disputes, DisputeTable, _with_status("dispute-list", "open")
        ).asking(Todo(_("Answer the dispute")), BILL),
        Card.of(
            _("Differences to decide"),
            differences,
            DifferenceTable,
            _with_status("difference-list", "open"),
        ).asking(Todo(_("Decide on the difference")), BILL),
        Card.of(_("Payments to match"), unmatched, BankEntryTable, left_over_url()).asking(
            Todo(_("Match the payment")), BILL
        ),
        Card.of(
            _("Rejected e-invoices"),
            rejected,
            DocumentTable,
            _with_status("transmission-list", "rejected"),
        ).asking(Todo(_("Mend the e-invoice"), due="send_by"), BILL),
        Card.of(
            _("E-invoices to send"),
            unsent,
            DocumentTable,
            _with_status("transmission-list", "waiting"),
        ).asking(Todo(_("Send the e-invoice"), due="send_by"), BILL),
        Card.of(
            _("E-invoices without an answer"),
            silent,
            DocumentTable,
            _with_status("transmission-list", "handed_over"),
        ).asking(Todo(_("Ask what became of the e-invoice"), due="send_by"), BILL),
        Card.of(
            _("Overdue invoices"), overdue, DocumentTable, _with_status("invoice-list", "overdue")
        )
        .asking(Todo(_("Chase the payment"), "remind", "due_on", on="account"), BILL)
        .on_top("item__balance"),
        _deposits_card(user, Deposit.Status.DUE, Deposit.Status.IN_EXCESS).asking(
            Todo(_("Settle the deposit"), due="due_on"), BILL
        ),
    ]


def _deposits_card(user: User, *statuses: str) -> Card:
    unsettled = deposits_for(user).filter(status__in=statuses)
    return Card.of(_("Deposits to settle"), unsettled, DepositTable, address("deposit-list"))
