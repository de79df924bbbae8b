"""The Forum's state of each record. In each table, the first row that fits counts."""

from collections.abc import Sequence

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from trunkline.orders.models import Order, OrderItem, Service, Status
from trunkline.orders.ordering.models import OPEN, WITH_CUSTOMER
from trunkline.orders.plans import Effect
from trunkline.orders.purchasing.models import Approval
from trunkline.sla.models import Ticket

StateTable = Sequence[tuple[str, Q]]

ORDER_ITEM: StateTable = (
    ("acknowledged", Q(status=Status.RECEIVED)),
    ("pending", Q(status__in=WITH_CUSTOMER) | Q(status=Status.QUOTED, approval=Approval.ASKED)),
    ("held", Q(status=Status.ACCEPTED, is_clock_stopped=True)),
    ("inProgress", Q(status=Status.ACCEPTED)),
    ("completed", Q(status=Status.DELIVERED)),
    ("cancelled", Q(status__in=(Status.CANCELLED, Status.VOID, Status.DISCARDED))),
    # By the provider, or for want of a colleague's approval.
    ("rejected", Q(pk__isnull=False)),
)

TICKET: StateTable = (
    ("closed", Q(status=Ticket.Status.CLOSED)),
    ("resolved", Q(status=Ticket.Status.RESTORED)),
    ("held", Q(due_at=None)),
    ("acknowledged", Q(assignee=None, diagnosis="")),
    ("inProgress", Q(pk__isnull=False)),
)

BILL: StateTable = (
    ("settled", Q(item__balance=0)),
    ("onHold", Q(item__disputed__gt=0)),
    ("sent", Q(item__balance=F("item__amount"))),
    ("partiallyPaid", Q(pk__isnull=False)),
)


def state_by(table: StateTable) -> Case:
    return Case(*(When(condition, then=Value(state)) for state, condition in table))


def whole_order() -> StateTable:
    """Of an order with those that were sent with it. Each row has its own `item_state`."""
    companions = Order.objects.filter(sent_with=OuterRef("pk")).alias(
        item_state=state_by(ORDER_ITEM)
    )

    def has(*states: str) -> Q:
        return Q(item_state__in=states) | Q(Exists(companions.filter(item_state__in=states)))

    return (
        ("pending", has("pending")),
        ("held", has("held")),
        ("inProgress", has("inProgress") | (has("acknowledged") & has("completed"))),
        ("acknowledged", has("acknowledged")),
        ("partial", has("completed") & has("cancelled", "rejected")),
        ("completed", has("completed")),
        ("cancelled", has("cancelled")),
        ("rejected", has("rejected")),
    )


def product_in(services: QuerySet[Service]) -> StateTable:
    ever_suspended = (
        services.exclude(suspensions=None).select_related(None).only("suspensions", "ended_on")
    )
    notices = OrderItem.objects.filter(
        service=OuterRef("pk"), effect=Effect.END, order__status__in=OPEN
    )
    return (
        ("cancelled", Q(ended_on__lt=F("started_on"))),
        ("terminated", Q(status=Service.Status.ENDED)),
        ("pendingActive", Q(status=Service.Status.PENDING)),
        ("suspended", Q(pk__in=[each.pk for each in ever_suspended if each.is_suspended])),
        ("pendingTerminate", Q(Exists(notices))),
        ("active", Q(pk__isnull=False)),
    )
