from datetime import date
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Sum

from trunkline.accounts.models import User
from trunkline.accounts.queries import offer_keys_in_use
from trunkline.core import clock
from trunkline.orders.models import Order
from trunkline.orders.ordering.models import WITH_CUSTOMER
from trunkline.orders.products.registry import PRODUCTS, Orderable, full_name
from trunkline.orders.products.vocabulary import OrderKind
from trunkline.sla.appointments.operations import CONFIRM
from trunkline.sla.tasks.models import DeliveryPlan, Task
from trunkline.sla.tasks.plans import SHIPPED, PlanStep, length_of, worded

CARDS_IN_A_COLUMN = 20


def tasks_for(user: User) -> QuerySet[Task]:
    related = ("agreement__customer", "order__agreement", "assignee")
    return Task.visible_to(user).select_related(*related)


def tasks_left(user: User) -> QuerySet[Task]:
    """The most pressing first."""
    return tasks_for(user).filter(status__in=Task.LEFT).order_by("forecast_on", "order", "number")


def planned_products() -> list[Orderable]:
    """Those that staff may have to deliver."""
    return [
        product
        for product in PRODUCTS
        if product.kind is not OrderKind.TERMINATION
        and (product.kind is OrderKind.CREATION or not product.is_negotiated)
    ]


class ProductPlan(NamedTuple):
    """A product's steps: an admin's own, or else those that we ship."""

    product: Orderable
    steps: list[PlanStep]
    is_shipped: bool

    @classmethod
    def of(cls, product: Orderable, own: list[object] | None) -> "ProductPlan":
        if own is not None:
            return cls(product, list(map(PlanStep.parse, own)), False)
        usual = "installed" if product.kind is OrderKind.CREATION else "configured"
        return cls(product, list(SHIPPED[product.delivery_plan or usual]), True)

    @property
    def name(self) -> str:
        return full_name(self.product)

    @property
    def days(self) -> int:
        return length_of(self.steps)


def plan_of(product: Orderable) -> ProductPlan:
    own = DeliveryPlan.objects.filter(product_key=product.key).values_list("steps", flat=True)
    return ProductPlan.of(product, own.first())


def plans_in_use() -> list[ProductPlan]:
    offers, own = (
        offer_keys_in_use(),
        dict(DeliveryPlan.objects.values_list("product_key", "steps")),
    )
    products = (each for each in planned_products() if each.key.partition(".")[0] in offers)
    return [ProductPlan.of(product, own.get(product.key)) for product in products]


def is_customers_turn(order: Order, tasks: list[Task]) -> bool:
    is_asked = any(task.is_customers and task.status == Task.Status.READY for task in tasks)
    return order.status in WITH_CUSTOMER or is_asked or CONFIRM.is_open(order)


class BoardColumn(NamedTuple):
    """The tasks of one step that can be done now."""

    step: str
    name: str
    total: int
    first: list[Task]


def board_of(tasks: QuerySet[Task]) -> list[BoardColumn]:
    """In the order in which plans have their steps."""
    ready = tasks.filter(status=Task.Status.READY)
    steps = ready.order_by().values_list("name").annotate(total=Count("pk"), places=Sum("number"))
    return [
        BoardColumn(name, worded(name), total, list(ready.filter(name=name)[:CARDS_IN_A_COLUMN]))
        for name, total, _places in sorted(steps, key=lambda row: (row[2] / row[1], row[0]))
    ]


class Workload(NamedTuple):
    """What is left for one team. `days` are the working days that those tasks are planned for."""

    team: str
    name: str
    ready: int
    waiting: int
    unassigned: int
    days: int
    this_week: int


def workload_of(tasks: QuerySet[Task]) -> list[Workload]:
    today = clock.now().date()
    week_ends = date.fromordinal(today.toordinal() + 6 - today.weekday())
    rows = (
        tasks.order_by("team")
        .values_list("team")
        .annotate(
            ready=Count("pk", filter=Q(status=Task.Status.READY)),
            waiting=Count("pk", filter=Q(status=Task.Status.WAITING)),
            unassigned=Count("pk", filter=Q(assignee=None)),
            all_days=Sum("days"),
            this_week=Count("pk", filter=Q(forecast_on__lte=week_ends)),
        )
    )
    return [Workload(team, worded(team), *figures) for team, *figures in rows]
