"""An offer changes the shape of its answers, facts and specifications."""

import pytest

from tests.support.prepared import prepared
from trunkline.core.errors import Refusal
from trunkline.core.registry import Registry
from trunkline.orders.models import Order, OrderItem, ServiceVersion, StoredVersion
from trunkline.orders.upgrades import operations
from trunkline.orders.upgrades.steps import Upgrade
from trunkline.portal.schema import update_schema

pytestmark = pytest.mark.both_databases


@pytest.fixture
def declare(monkeypatch):
    def with_upgrades(*upgrades, offer="leased_lines"):
        registry = Registry()
        registry.register(offer, upgrades)
        monkeypatch.setattr(operations, "UPGRADES", registry)

    return with_upgrades


@prepared
def circuit(world):
    return world.service()


def upgrade():
    operations.upgrade_offers(operations.outdated_offers())


def counting(stored):
    return stored | {"count": stored.get("count", 0) + 1}


def counts():
    order = Order.objects.get()
    stored = [
        order.answers,
        order.facts,
        OrderItem.objects.first().specification,
        ServiceVersion.objects.first().specification,
    ]
    return [each.get("count") for each in stored]


ALL = Upgrade(answers=counting, facts=counting, specification=counting)


def test_each_step_runs_once_on_all_that_is_stored(circuit, declare):
    declare(ALL)
    upgrade()
    upgrade()
    assert counts() == [1, 1, 1, 1]
    declare(ALL, Upgrade(facts=counting))
    upgrade()
    assert counts() == [1, 2, 1, 1]
    assert StoredVersion.objects.get().version == 3


def test_other_offers_and_products_are_left_alone(circuit, declare):
    declare(ALL, offer="fibre")
    upgrade()
    declare(Upgrade(products=["leased_lines.other"], answers=counting))
    upgrade()
    assert counts() == [None] * 4


@pytest.mark.parametrize("step", [lambda stored: stored["absent"], lambda stored: None])
def test_a_step_that_fails_names_the_row_and_changes_nothing(circuit, declare, step):
    declare(ALL, Upgrade(facts=step))
    with pytest.raises(Refusal, match=f"the facts of Order {Order.objects.get().pk}"):
        upgrade()
    assert (counts(), StoredVersion.objects.count()) == ([None] * 4, 0)


def test_an_older_offer_refuses_newer_data(circuit, declare):
    declare(ALL)
    upgrade()
    declare()
    with pytest.raises(Refusal, match="has data of version 2, and this program knows only 1"):
        update_schema()


def test_starting_upgrades_it(threaded_world, declare):
    threaded_world.service()
    declare(ALL)
    update_schema(keep_copy=False)
    assert counts() == [1, 1, 1, 1]
