"""Run in a site's own process: the carrier from which every fault test starts."""

import json
from contextlib import ExitStack

from django.conf import settings

from tests.support.interconnect import Interconnection
from tests.support.world import World, party
from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Customer
from trunkline.accounts.operations.tokens import issue_token
from trunkline.activity.events import without_celery
from trunkline.activity.jobs import external_subscribers
from trunkline.activity.models import Job
from trunkline.portal.models import DemoMark

CUSTOMERS = 6
PASSWORD = "a long password"


def seed():
    """Each customer has a line to bill, and an order that will be late by June."""
    DemoMark.objects.create()
    settings.ALLOWED_HOSTS.append("testserver")
    with ExitStack() as clock_changes, without_celery():
        world = World(clock_changes)
        world.orderer.set_password(PASSWORD)
        world.orderer.save()
        Interconnection(world).launch("2026-03-17")
        buyers = [_buyer(world, number) for number in range(CUSTOMERS)]
        for order in [world.accepted(by=buyer) for buyer in buyers]:
            world.deliver(order, "2026-04-10")
        for buyer in buyers:
            world.accepted(by=buyer)
        world.at("2026-05-04 10:00")
    Job.objects.filter(subscriber__in=external_subscribers()).delete()
    people = (world.admin, world.staff, world.orderer)
    print(json.dumps({u.role: issue_token(actor=SYSTEM, user=u, name="test") for u in people}))


def _buyer(world, number):
    customer = party(Customer, f"Buyer{number}")
    world.agree(customer)
    return world.person(f"buyer{number}", "orderer", customer)
