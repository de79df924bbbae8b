from typing import Any, Generic

from pydantic import BaseModel
from typing_extensions import TypeVar

from trunkline.core.schemas import Schema
from trunkline.orders.models import Order, Service
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import Orderable, RequestT
from trunkline.orders.products.vocabulary import Section
from trunkline.web.answer_rows import rows_of

SpecificationT = TypeVar("SpecificationT", bound=BaseModel, default=Any)


class Product(Orderable[RequestT, Order, Service], Generic[RequestT, SpecificationT]):
    """Something that a customer can order, typed by its request and by what its services store.

    A subclass gives `key`, `name`, `summary`, `schema`, `vocabulary` and `plan`. All else is
    optional, and is grouped by purpose in `abilities`.
    """

    # The model that the `specification` of its services is stored as.
    specification: type[SpecificationT] | None = None

    def sections(self, specification: SpecificationT) -> list[Section]:
        """What pages and documents say of a service. A `Schema` is shown under its labels."""
        if isinstance(specification, Schema):
            return [Section(self.name, rows_of(specification))]
        return []

    def describe(self, specification: Json) -> list[Section]:
        if self.specification is None:
            return []
        return self.sections(self.specification.model_validate(specification))
