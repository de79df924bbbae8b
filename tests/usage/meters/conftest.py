from datetime import date
from decimal import Decimal

import pytest

from tests.support.acting import Acting
from tests.support.meters import meter_leased_lines
from tests.support.prepared import prepared
from tests.support.world import rome
from trunkline.activity.events import publish
from trunkline.billing.models import Line
from trunkline.billing.verifying.operations import faults
from trunkline.orders.services.events import ServiceChanged
from trunkline.usage.meters.operations import record_reading, record_samples
from trunkline.usage.models import MeteredMonth


class Metered(Acting):
    """A service that has run since 10 April 2026."""

    def __init__(self, world, service):
        self.world, self.service = world, service

    def read(self, meter, day, value, reason=""):
        record_reading(
            actor=self.world.staff,
            service=self.service,
            meter=meter,
            day=date.fromisoformat(day),
            value=Decimal(value),
            reason=reason,
        )

    def sample(self, *samples):
        exact = [(rome(at), Decimal(inbound), Decimal(out)) for at, inbound, out in samples]
        return record_samples(
            actor=self.world.staff, service=self.service, meter="traffic", samples=exact
        )

    def month(self, meter, month="2026-04"):
        return MeteredMonth.objects.get(service=self.service, meter=meter, month=f"{month}-01")

    def bill(self, when):
        """The lines for use, by their text. The books must then be in order."""
        documents = self.world.bill(when)
        assert list(faults()) == []
        lines = Line.objects.filter(document__in=documents, charge__stream="usage").order_by("pk")
        return [(str(line.description), str(line.amount)) for line in lines]


@prepared
def delivered(world):
    return world.service("2026-04-10")


@pytest.fixture
def metered(world, delivered, monkeypatch):
    meter_leased_lines(monkeypatch)
    publish(ServiceChanged(service_id=delivered.pk))
    world.at("2026-05-02 09:00")
    return Metered(world, delivered)
