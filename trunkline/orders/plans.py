"""What a request comes to: services to start, change or end, and their price."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from pydantic import TypeAdapter

from trunkline.core.errors import Guess
from trunkline.core.fields import TypedJSONField
from trunkline.core.figures import PriceLine
from trunkline.core.phrases import Phrase

Json = dict[str, Any]

MOST_ITEMS_ITEMISED = 40


class Effect(models.TextChoices):
    """What an order's item does to its service."""

    START = "start", _("Starts")
    CHANGE = "change", _("Changes")
    END = "end", _("Ends")


@dataclass(frozen=True)
class PlannedItem:
    """One service as it will be. To change or end one, `service_id` names it.

    `lines` hold all its monthly fees from then on. `parent` is the index of an earlier item of the
    same plan, and `product_key` is for a part with terms of its own. The commitment runs for
    `commitment_months` from delivery, and at least to `committed_until`. A service that
    `keeps_price_list` stays on its own, instead of moving to the order's.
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
    keeps_price_list: bool = False


@dataclass(frozen=True)
class Plan:
    """What a request comes to: the services to start, change or end, and their price.

    `facts` are what the product looked up or was told (a distance, a spend band). They are kept
    with the order and handed back whenever it is planned again, so that its price holds.

    `checks` are what staff must confirm before they accept; `notes` and a `picture` go beside the
    price. A plan that `awaits_price` can be a quote, for staff to complete, but not an order. One
    with `effective_on` needs no delivery: it takes effect by itself as that day begins.
    """

    label: Phrase
    items: list[PlannedItem]
    facts: Json
    checks: list[Phrase] = field(default_factory=list)
    notes: list[Phrase] = field(default_factory=list)
    picture: str = ""
    awaits_price: bool = False
    effective_on: date | None = None
    # Which of the notes says how long the delivery takes.
    lead_time: Phrase | None = None
    # What the customer may have meant by an answer that was not found, such as an address.
    guesses: Sequence[Guess] = ()

    @property
    def lines(self) -> list[PriceLine]:
        return lines_of([(item.label, item.lines) for item in self.items])


def lines_of(items: Sequence[tuple[Phrase, list[PriceLine]]]) -> list[PriceLine]:
    """The lines of all items. One names its item if its label recurs, or its kind of item does."""
    if len(items) > MOST_ITEMS_ITEMISED:
        return _counted(line for _item, lines in items for line in lines)
    labels = Counter(line.label for _item, lines in items for line in lines)
    kinds = Counter(item.text for item, _lines in items)
    return [
        line.of_part(item) if labels[line.label] > 1 or kinds[item.text] > 1 else line
        for item, lines in items
        for line in lines
    ]


def _counted(lines: Iterable[PriceLine]) -> list[PriceLine]:
    """Equal lines as one."""
    alike = defaultdict(list)
    for line in lines:
        alike[line.key, line.label, line.amount].append(line)
    return [
        _times(first, 1 + len(others)) if others else first for first, *others in alike.values()
    ]


def _times(line: PriceLine, count: int) -> PriceLine:
    amount = count * line.amount
    step = Phrase("{count} × {price} = {result}.", count=count, price=line.amount, result=amount)
    label = Phrase("{what} ({count})", what=line.label, count=count)
    return line.model_copy(update={"label": label, "amount": amount, "steps": [*line.steps, step]})


class PlanField(TypedJSONField):
    adapter = TypeAdapter(Plan)
