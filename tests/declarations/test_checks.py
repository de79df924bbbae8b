from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

from tests.fifth_offer.racks.offer import OFFER
from tests.fifth_offer.racks.products import Rack
from tests.fifth_offer.racks.service_levels import RackDelivery
from trunkline import sdk
from trunkline.declarations.checks import faults_of
from trunkline.orders.ordering.actions import ORDER_ACTIONS


class Planless(sdk.Product):
    key, name, summary, schema = "racks.cage", "Cage", "A cage.", sdk.Schema


class Unlabelled(sdk.Schema):
    colour: sdk.Text


class Painted(Rack):
    schema = Unlabelled


class Stray(Rack):
    key = "cages.cage"


class Enlargement(Rack):
    acts_on = ("racks.rak",)


class NoPenalty(sdk.DeliveryTerms):
    schedule = RackDelivery.schedule


SHELVES = sdk.Grid("shelves", "Shelves", "Prices", "§4", {}, ())


def test_the_example_has_no_fault():
    assert list(faults_of(OFFER)) == []


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"products": [Planless]}, "Planless lacks `plan`."),
        ({"products": [Planless]}, "Planless lacks `vocabulary`."),
        ({"products": [Rack()]}, "`products` takes subclasses of Product"),
        ({"products": [Rack, Rack]}, "In `products`, 'racks.rack' is taken."),
        ({"products": [Painted]}, "Unlabelled.colour has no Label."),
        ({"products": [Stray]}, "'cages.cage' needs a key that starts with 'racks.'"),
        ({"products": [Enlargement]}, "Enlargement.acts_on names 'racks.rak', which is none"),
        ({"products": [Enlargement]}, "its schema needs a field `service`."),
        ({"delivery": {}}, "Rack has no terms in `delivery`."),
        ({"delivery": {Rack.key: NoPenalty()}}, "NoPenalty lacks `penalty`."),
        ({"delivery": {Rack.key: RackDelivery}}, "Give an instance of RackDelivery"),
        ({"repairs": {"racks.rak": OFFER.repairs[Rack.key]}}, "`repairs` names 'racks.rak'"),
        ({"key": "fibre"}, "Another offer has its `key`."),
        ({"key": "Racks"}, "Its `key` must be"),
        ({"language": "xx"}, "Its `language` is 'xx'"),
        ({"currency": "Euro"}, "Its `currency` is 'Euro'"),
        ({"region": sdk.Region(ZoneInfo("UTC"), "XX")}, "No holidays are known for 'XX'"),
        ({"order_steps": [next(iter(ORDER_ACTIONS))]}, "In `order_steps`, "),
        ({"layout": replace(OFFER.layout, grids={"shelves": SHELVES})}, "shelves.csv is missing"),
    ],
)
def test_a_fault_is_named(change, said):
    assert said in " ".join(faults_of(replace(OFFER, **change)))
