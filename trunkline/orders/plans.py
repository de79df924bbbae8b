"""What a request comes to: services to start, change or end, and their price."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import models

from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase

Json = dict[str, Any]


class Effect(models.TextChoices):
    START = "start"
    CHANGE = "change"
    END = "end"


@dataclass(frozen=True)
class PlannedItem:
    """One service as it will be. To change or end one, `service_id` names it.

    `lines` hold all its monthly fees from then on. `parent` is the index of an earlier item of the
    same plan, and `product_key` is for a part with terms of its own. The commitment runs for
    `commitment_months` from delivery, and at least to `committed_until`.
    """

    label: Phrase
    specification: Json
    lines: list[PriceLine]
    commitment_months: int = 0
    parent: int | None = None
    product_key: str = ""
    effect: Effect = Effect.START
    service_id: int | None = None
    committed_until: date | None = None


@dataclass(frozen=True)
class Plan:
    """`facts` are what the product looked up or was told (a distance, a spend band). They are kept
    with the order and handed back whenever it is planned again, so that its price holds.

    `checks` are what staff must confirm before they accept; `notes` go beside the price. A plan
    that `awaits_price` can be a quote, for staff to complete, but not an order. One with
    `effective_on` needs no delivery: it takes effect by itself as that day begins.
    """

    label: Phrase
    items: list[PlannedItem]
    facts: Json
    checks: list[Phrase] = field(default_factory=list)
    notes: list[Phrase] = field(default_factory=list)
    awaits_price: bool = False
    effective_on: date | None = None

    @property
    def lines(self) -> list[PriceLine]:
        return [line for item in self.items for line in item.lines]
