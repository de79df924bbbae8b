from typing import Any

from trunkline.accounts.models import User
from trunkline.core.panels import Panel
from trunkline.offers.fibre.capacity import TRUNK, Load
from trunkline.orders.models import Service


def _load(service: Service, user: User) -> dict[str, Any] | None:
    return {"load": Load(service)} if service.product_key == TRUNK else None


TRUNK_LOAD = Panel("fibre/_load.html", _load)
