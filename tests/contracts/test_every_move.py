"""Nothing that people can do is left out, and no move is only ever refused."""

import pytest

from tests.contracts import playing
from tests.contracts.contract import MOVES, Contract
from tests.contracts.dice import Dice
from tests.contracts.excused import EXCUSED, is_excused
from tests.contracts.moves.kinds import all_actions
from tests.contracts.replays import told
from tests.contracts.tours import TOURS
from trunkline.orders.products.registry import PRODUCTS

# These are ordered by "application.sign", "transfer.accept", "quote.accept" and "service.move".
ORDERED_BY_AN_ACTION = {
    *("interconnect.lpss", "leased_lines.takeover"),
    *("leased_lines.new-term", "fibre.new-term"),
    *(f"{offer}.other-agreement" for offer in ("leased_lines", "fibre", "mobile")),
}


def test_every_action_is_played_or_excused():
    assert [name for name in all_actions() if name not in MOVES and not is_excused(name)] == []


def test_no_excuse_outlives_its_need():
    assert [name for name in EXCUSED if name in MOVES or name not in all_actions()] == []


def test_every_product_is_ordered():
    assert {each.key for each in PRODUCTS} - MOVES.keys() == ORDERED_BY_AN_ACTION


def test_every_move_is_on_a_tour():
    assert MOVES.keys() - {each.move for _offer, *tour in TOURS.values() for each in tour} == set()


@pytest.mark.parametrize("name", TOURS)
def test_each_step_of_a_tour_is_taken_and_keeps_the_invariants(carrier, name):
    offer, *tour = TOURS[name]
    with Contract.begun(carrier, offer) as contract:
        try:
            playing.follow(contract, Dice(name), tour)
            playing.ending(contract)
        finally:
            print(told(contract.story))
