"""What an order or a service of an own offer stores, and the configuration that this stands for."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from pydantic import BaseModel

from trunkline.catalog.tariff import Tariff
from trunkline.core.figures import PriceLine
from trunkline.offers.defined.rules.commitment import ServiceTerm
from trunkline.offers.defined.rules.configuration import ConfiguredProduct
from trunkline.offers.defined.rules.questions import Answers
from trunkline.offers.defined.versions.catalogue import version_of
from trunkline.orders.plans import Json


class OwnSpecification(BaseModel, frozen=True, defer_build=True):
    """A service's answers, with the version and the day by which they were priced.

    Its term runs from `term_from` or else its first day, and to `term_until` if that was agreed.
    """

    price_list: int
    product: str
    answers: Answers
    priced_on: date
    term_from: date | None = None
    term_until: date | None = None

    def stored(self) -> Json:
        return self.model_dump(mode="json", exclude_none=True)

    def configuration(
        self, tariff: Tariff | None = None, paid: Sequence[PriceLine] = ()
    ) -> ConfiguredProduct:
        """A `tariff` brings the closing days that admins have added."""
        definition = version_of(self.price_list).definition
        region = definition.region_with(tariff.region.closing_days) if tariff else definition.region
        listed = ConfiguredProduct(
            definition, self.product, self.answers, self.priced_on, region, definition.tables
        )
        return replace(listed, paid={line.key: line for line in paid}) if paid else listed

    def commitment(self, started_on: date) -> ServiceTerm:
        return ServiceTerm.of(self.configuration(), self.term_from or started_on, self.term_until)


def specification_of(stored: Json) -> OwnSpecification:
    return OwnSpecification.model_validate(stored)
