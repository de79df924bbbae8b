from datetime import date
from functools import partial

import pytest

from tests.support.fibre import END_USER, Fibre, line_answers
from tests.support.reading import at_once, pdf_text
from trunkline.accounts.models import Agreement
from trunkline.activity.models import Printout
from trunkline.activity.printouts import pdf_of
from trunkline.core.errors import NotOffered, Refusal
from trunkline.offers.fibre.products import line_form
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.products.registry import PRODUCTS


def form_text(order):
    return " ".join(
        pdf_text(pdf_of(Printout.objects.filter(subject_reference=order.reference)[0])).split()
    )


def test_a_line_with_every_option_has_the_prices_of_annexe_1(fibre, trunk):
    other = fibre.trunk(pop="LIM")
    answers = line_answers(
        trunk,
        sla_plus=True,
        extra_cabling=True,
        bronze={"chosen": True, "trunk": other.reference, "svlan": 7, "speed": 10},
        plus={"chosen": True, "trunk": trunk.reference, "svlan": 101},
    )
    order = fibre.submit("line", answers)
    # 2,000 + 990 + 70 + 70 once; 280 + 40 for Bronze's Collecte Nationale + 50 + 50 a month.
    assert (order.one_off, order.monthly) == (3130, 420)
    assert (fibre.booked(trunk), fibre.booked(other)) == ([(100, 100), (101, 100)], [(7, 10)])
    text = form_text(order)
    assert all(
        words in text for words in ("Bon de commande", "Création", "99999998000017", "3 130,00")
    )
    line = fibre.deliver(order)
    assert (line.monthly, line.children.get().monthly) == (370, 50)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"end_user": END_USER | {"siret": "99999998000018"}}, "end_user.siret"),
        ({"end_user": END_USER | {"vat_number": "FR00999999980"}}, "end_user.vat_number"),
        ({"end_user": END_USER | {"ape": "62Z"}}, "end_user.ape"),
        ({"speed": 1000, "interface": "100base_tx"}, "interface"),
        ({"interface": "100base_tx", "mtu": 9018}, "mtu"),
        ({"svlan": 1}, "svlan"),
        ({"site": "NOWHERE"}, "site"),
        ({"plus": {"chosen": True, "mode": "evpl", "cvlans": "1-5,7,9"}}, "plus.cvlans"),
    ],
)
def test_a_wrong_answer_is_refused_by_its_field(fibre, trunk, changes, field):
    with pytest.raises(Refusal) as refusal:
        fibre.submit("line", line_answers(trunk, **changes))
    assert list(refusal.value.by_field) == [field]


@pytest.mark.parametrize(
    ("kind", "pop", "why"), [("10g", "LIM", "one kind"), ("1g", "BOD", "different POPs")]
)
def test_bronze_needs_a_like_tronc_at_another_pop(fibre, trunk, kind, pop, why):
    bronze = {"chosen": True, "trunk": fibre.trunk(kind, pop).reference, "svlan": 7}
    with pytest.raises(NotOffered, match=why):
        fibre.submit("line", line_answers(trunk, bronze=bronze))


def test_an_order_holds_its_svlan_until_it_is_cancelled(world, fibre, trunk):
    first = fibre.submit("line", line_answers(trunk))
    with pytest.raises(NotOffered, match="S-VLAN is in use"):
        fibre.submit("line", line_answers(trunk))
    fibre.act(world.orderer, first, "cancel")
    assert (first.cancellation_fee, fibre.booked(trunk)) == (0, [])


@pytest.mark.parametrize(
    ("rivals", "why"),
    [
        ([{"svlan": 5}, {"svlan": 5}], "S-VLAN is in use"),
        ([{"svlan": 5, "speed": 1000}, {"svlan": 6, "speed": 1000}], "must be alone"),
    ],
)
def test_of_two_orders_racing_for_the_same_room_one_wins(threaded_world, rivals, why):
    fibre = Fibre(threaded_world)
    trunk = fibre.trunk()

    def order(changes):
        return submit(
            actor=threaded_world.orderer,
            agreement=Agreement.objects.get(pk=fibre.agreement.pk),
            product=PRODUCTS["fibre.line"],
            answers=line_answers(trunk, **changes),
            intent=Intent.ORDER,
        )

    results = at_once(*(partial(order, changes) for changes in rivals))
    (lost,) = (result for result in results if isinstance(result, Exception))
    assert (why in lost.message, len(fibre.booked(trunk))) == (True, 1)


def test_another_site_is_priced_by_staff_with_its_lead_time(world, fibre, trunk):
    answers = line_answers(
        trunk, site="", address="1 chemin Creux", postcode="23000", city="Guéret"
    )
    with pytest.raises(NotOffered, match="must price this first"):
        fibre.submit("line", answers)
    quote = fibre.submit("line", answers, "quote")
    fibre.act(world.staff, quote, "price-connection", access_fee="4800", lead_weeks=10)
    order = fibre.accept(fibre.act(world.orderer, quote, "place"))
    assert (order.one_off, order.monthly, order.due_on) == (4800, 280, date(2026, 5, 11))


def test_a_best_effort_tronc_carries_only_option_plus(world, fibre, trunk):
    quote = fibre.submit("trunk", {"kind": "best_effort", "pop": "LIM"}, "quote")
    fibre.act(world.staff, quote, "price-connection", access_fee="900", lead_weeks=4)
    best_effort = fibre.deliver(fibre.act(world.orderer, quote, "place"))
    with pytest.raises(NotOffered, match="only Option Plus"):
        fibre.submit("line", line_answers(best_effort))
    fibre.line(trunk, plus={"chosen": True, "trunk": best_effort.reference, "svlan": 9})
    assert fibre.booked(best_effort) == [(9, 100)]


def test_an_event_line_has_no_commitment_and_costs_more_with_works(world, fibre, trunk):
    order = fibre.submit("event_line", line_answers(trunk))
    assert (order.one_off, order.monthly) == (500, 280)
    fibre.act(world.staff, order, "needs-works", reason="A splice")
    line = fibre.deliver(fibre.act(world.orderer, order, "accept-proposal"))
    assert (fibre.charges(line), line.committed_until) == ([2500], None)


@pytest.mark.parametrize(
    ("former", "fee", "end"),
    [
        ({"technology": "fttb", "committed_until": "2026-09-30"}, 1000, date(2026, 9, 30)),
        ({"technology": "other"}, 2000, date(2027, 3, 31)),
    ],
)
def test_a_migration_from_fttb_is_a_complex_operation(fibre, trunk, former, fee, end):
    order = fibre.submit("migration", line_answers(trunk, former=former | {"reference": "OLD-7"}))
    line = fibre.deliver(order, "2026-04-01")
    assert (fibre.charges(line), line.committed_until) == ([fee], end)
    assert all(words in form_text(order) for words in ("Migration", "OLD-7"))


def test_the_form_proposes_a_free_svlan_and_narrows_a_long_list_of_sites(
    world, fibre, trunk, monkeypatch
):
    fibre.line(trunk, svlan=2)
    monkeypatch.setattr(line_form, "MOST_SITES_LISTED", 0)
    url, browser = f"/orders/new/{fibre.agreement.pk}/fibre.line/", world.browser(world.orderer)

    def guide(postcode):
        return browser.post(url, {"trunk": trunk.reference, "postcode": postcode}).context["guide"]

    assert guide("47000")["suggested"]["svlan"] == "3"
    assert [[code for code, _label in guide(p)["menus"]["site"]] for p in ("47000", "24000")] == [
        ["", "AGEN"],
        [""],
    ]
