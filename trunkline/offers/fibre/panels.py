from trunkline.accounts.models import User
from trunkline.offers.fibre.capacity.operations import Load
from trunkline.offers.fibre.delivery.terms import site_ready_by
from trunkline.offers.fibre.equipment.operations import penalty_on
from trunkline.offers.fibre.models import EquipmentReturn, Obstacle
from trunkline.offers.fibre.product_keys import LINE, NEW_LINES, TRUNK
from trunkline.offers.fibre.schemas.stored import FibreFacts
from trunkline.orders.models import Order, Service
from trunkline.web.panels import Panel


def _load(service: Service, user: User) -> dict[str, object] | None:
    return {"load": Load(service)} if service.product_key == TRUNK else None


def _equipment(service: Service, user: User) -> dict[str, object] | None:
    awaited = (
        EquipmentReturn.objects.filter(line=service).first()
        if service.product_key == LINE
        else None
    )
    if awaited is None:
        return None
    return {
        "equipment": awaited,
        "penalty": penalty_on(awaited, awaited.returned_on or service.agreement.today),
    }


def site_panel(order: Order, user: User) -> dict[str, object] | None:
    if not (order.product_key in NEW_LINES and order.due_on and order.is_under_way):
        return None
    obstacle = Obstacle.standing_on(order)
    return {
        "ready_by": None if obstacle else site_ready_by(order.due_on, order.tariff),
        "ready_on": FibreFacts.model_validate(order.facts).site_ready_on,
        "obstacle": obstacle,
    }


ORDER_PANELS = [Panel("fibre/_site.html", site_panel)]
SERVICE_PANELS = [Panel("fibre/_load.html", _load), Panel("fibre/_equipment.html", _equipment)]
