from datetime import date
from decimal import Decimal
from itertools import count

import pytest
from django.db import transaction

from trunkline.billing.operations import posting
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.phrases import Phrase


class Books:
    """Posts amounts as any offer would."""

    def __init__(self, world):
        self.world, self._sources = world, count()

    def _posting(self, amount, source=None, agreement=None, payer=None):
        return {
            "item": posting.Item(
                agreement or self.world.agreement, "X-1", Phrase("Thing"), None, payer
            ),
            "source": source or f"test:{next(self._sources)}",
            "description": Phrase("Line"),
            "figure": Figure(amount=Decimal(amount), steps=[]),
        }

    @transaction.atomic
    def charge(self, amount, day="2026-02-10", stream="subscription", **more):
        details = self._posting(amount, **more)
        posting.post_charge(**details, occurred_on=date.fromisoformat(day), stream=stream)

    @transaction.atomic
    def fee(self, monthly, day):
        first_day, reference = date.fromisoformat(day), f"FEE-{next(self._sources):03}"
        item = posting.Item(self.world.agreement, reference, Phrase("Thing"), None)
        line = PriceLine(
            key="fee", label=Phrase("Line"), recurrence="monthly", amount=Decimal(monthly), steps=[]
        )
        posting.set_fees(item=item, lines=[line], first_day=first_day, item_since=first_day)
        return item


@pytest.fixture
def books(world):
    return Books(world)


@pytest.fixture
def threaded_books(threaded_world):
    return Books(threaded_world)
