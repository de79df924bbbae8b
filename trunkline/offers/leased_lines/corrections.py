"""What a correction must know of plants."""

from trunkline.core.schemas import label_of
from trunkline.offers.leased_lines.plants.plant import Plant
from trunkline.offers.leased_lines.schemas.fields import SiteAddress
from trunkline.orders.corrections.terms import CorrectionTerms, Detail
from trunkline.orders.models import Order
from trunkline.orders.plans import Json


class LeasedLineCorrections(CorrectionTerms):
    def details(self, product_key: str, specification: Json) -> list[Detail]:
        return [
            Detail(
                f"sites.{place}.{name}",
                f"{site.name}, {label_of(SiteAddress.model_fields[name]).text}",
                getattr(site, name),
            )
            for place, site in enumerate(Plant.of(specification).sites)
            for name in ("address", "city", "contact")
        ]

    def correct_receipt(self, order: Order) -> None:
        """The fee for cancelling counts the days from it."""
        order.facts["requested_on"] = order.placed_on.isoformat()
