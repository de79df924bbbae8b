"""What a correction must know of Troncs and their lines."""

from trunkline.core.errors import InvalidFields
from trunkline.core.schemas import label_of
from trunkline.offers.fibre.capacity.operations import needs_of, require_room, settle
from trunkline.offers.fibre.product_keys import LINE, TRUNK
from trunkline.offers.fibre.schemas.creation import LineOrder, TrunkOrder
from trunkline.orders.corrections.terms import CorrectionTerms, Detail, details_of
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Effect, Json
from trunkline.orders.quotes.pricing import require_details

_REQUESTS: dict[str, type[LineOrder | TrunkOrder]] = {LINE: LineOrder, TRUNK: TrunkOrder}
_EDITABLE = ("end_user", "operator", "usage", "remarks")


class FibreCorrections(CorrectionTerms):
    def details(self, product_key: str, specification: Json) -> list[Detail]:
        if (request := _REQUESTS.get(product_key)) is None:
            return []
        found = []
        for each in details_of(request.model_validate(specification["ordered"])):
            name, _dot, inner = each.path.partition(".")
            if name in _EDITABLE:
                whose = label_of(request.model_fields[name]).text
                label = f"{whose}, {each.label}" if inner else each.label
                found.append(Detail(f"ordered.{each.path}", label, each.value))
        return found

    def check_details(self, product_key: str, specification: Json) -> None:
        try:
            require_details(_REQUESTS[product_key].parse(specification["ordered"]))
        except InvalidFields as refusal:
            faults = refusal.by_field.items()
            raise InvalidFields({f"ordered.{path}": text for path, text in faults}) from None

    def needs(self, product_key: str, specification: Json) -> list[str]:
        if product_key != LINE:
            return []
        return [need.trunk for need in needs_of(LineOrder.model_validate(specification["ordered"]))]

    def take_back(self, order: Order) -> None:
        """A Tronc's notice is planned on the lines that it carries."""
        if order.items.filter(product_key=TRUNK, effect=Effect.END).exists():
            settle(order)

    def require_possible(self, service: Service) -> None:
        if service.product_key == LINE and not service.ended_on:
            require_room(service)
