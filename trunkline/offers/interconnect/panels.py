from typing import Any

from trunkline.accounts.models import User
from trunkline.offers.interconnect.choices import TestGroup
from trunkline.offers.interconnect.launch.operations import groups_passed
from trunkline.offers.interconnect.product_keys import LPSS, RESIZE
from trunkline.offers.interconnect.traffic.deadlines import deadlines_of
from trunkline.offers.interconnect.traffic.utilisation import Utilisation
from trunkline.orders.models import Order, Service
from trunkline.web.panels import Panel


def _launch(order: Order, user: User) -> dict[str, object] | None:
    if order.product_key != LPSS:
        return None
    passed = groups_passed(order)
    return {
        "groups": [(group.label, group in passed) for group in TestGroup],
        "tests": order.launch_tests.all(),
    }


def _use_beside_order(order: Order, user: User) -> dict[str, object] | None:
    item = order.items.first() if order.product_key == RESIZE and not order.delivered_on else None
    return {"use": Utilisation(item.service)} if item and item.service else None


def _use(service: Service, user: User) -> dict[str, object] | None:
    return {"use": Utilisation(service)} if service.product_key == LPSS else None


def _standing(service: Service, user: User) -> dict[str, Any] | None:
    if service.product_key != LPSS:
        return None
    return {
        "sanctions": service.sanctions.filter(ended_on=None),
        "deadlines": deadlines_of(service),
    }


ORDER_PANELS = [
    Panel("interconnect/_launch.html", _launch),
    Panel("interconnect/_use.html", _use_beside_order),
]
SERVICE_PANELS = [
    Panel("interconnect/_standing.html", _standing),
    Panel("interconnect/_use.html", _use),
]
