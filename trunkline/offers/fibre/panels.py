from trunkline.accounts.models import User
from trunkline.offers.fibre.capacity.operations import Load
from trunkline.offers.fibre.delivery.terms import site_ready_by
from trunkline.offers.fibre.equipment.operations import penalty_on
from trunkline.offers.fibre.models import EquipmentReturn, Obstacle
from trunkline.offers.fibre.product_keys import LINE, MODIFICATION, NEW_LINES, TRUNK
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
    if order.product_key not in (*NEW_LINES, MODIFICATION) or order.due_on is None:
        return None
    appointments = list(order.appointments.all())
    is_being_built = order.product_key in NEW_LINES and order.is_under_way
    if not (is_being_built or appointments):
        return None
    obstacle = Obstacle.standing_on(order) if is_being_built else None
    has_date = is_being_built and not obstacle
    return {
        "ready_by": site_ready_by(order.due_on, order.tariff) if has_date else None,
        "ready_on": FibreFacts.model_validate(order.facts).site_ready_on,
        "obstacle": obstacle,
        "appointments": appointments,
    }


ORDER_PANELS = [Panel("fibre/_site.html", site_panel)]
SERVICE_PANELS = [Panel("fibre/_load.html", _load), Panel("fibre/_equipment.html", _equipment)]
