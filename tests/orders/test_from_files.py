from decimal import Decimal

import pytest

from tests.support.fibre import Fibre
from tests.support.importing import Sent, imported
from trunkline.activity.models import Mail, Printout
from trunkline.billing.verifying.operations import faults
from trunkline.imports.importers import IMPORTS
from trunkline.offers.fibre.models import Booking
from trunkline.offers.fibre.places.models import EligibleSite
from trunkline.orders.models import Order
from trunkline.orders.ordering.cancellation import cancel

HEADER = "Riferimento;Velocità;Interfaccia;Centrale A;Indirizzo A;Comune A;"
HEADER += "Centrale B;Indirizzo B;Comune B"
ROW = "CDN 2 Mbit/s;G.703;south;Via Uno 1;Sud;North;Via Due 2;Nord"


def orders(*rows):
    return "\n".join([HEADER, *rows])


def test_orders_are_priced_first_then_placed_and_never_twice(world):
    sent = Sent(world, "leased_line_orders", orders(f"PO-1;{ROW}", f"PO-2;{ROW}"), by=world.orderer)
    # Twice the circuit of `world.circuit`.
    assert sent.report["totals"] == ["In all €3,996.00 once, and €6,781.46 a month, before VAT."]
    assert (Order.objects.count(), Mail.objects.count()) == (0, 0)
    sent.step("confirm")
    placed = Order.objects.order_by("pk").values_list("reference", "status", "customer_reference")
    assert list(placed) == [
        ("ORD-2026-00001", "received", "PO-1"),
        ("ORD-2026-00002", "received", "PO-2"),
    ]
    longer = orders(f"po-2;{ROW}", f"PO-3;{ROW}")
    assert imported(world, "leased_line_orders", longer, by=world.orderer).counts == (1, 0, 1)
    changed = orders(f"PO-1;{ROW.replace('Uno', 'Tre')}")
    sent = Sent(world, "leased_line_orders", changed, by=world.orderer)
    assert "ORD-2026-00001 was placed already" in sent.problems[2, ""]


def test_a_row_is_here_already_while_an_order_with_its_reference_stands(world):
    on_the_form = world.submit(customer_reference="po-1")
    content = orders(f"PO-1;{ROW}")
    assert Sent(world, "leased_line_orders", content, by=world.orderer).counts == (0, 0, 1)
    for order in (on_the_form, None):
        cancel(actor=world.orderer, order=order or Order.objects.get(status="received"))
        again = imported(world, "leased_line_orders", content, by=world.orderer)
        assert again.counts == (1, 0, 0)
        assert "PO-1 is ordered anew" in again.report["warnings"][0]
    assert Sent(world, "leased_line_orders", content, by=world.orderer).counts == (0, 0, 1)


def test_one_bad_row_places_no_order(world):
    content = orders(
        f"PO-1;{ROW}",
        f"PO-2;{ROW.replace('G.703', 'V.28')}",
        f"PO-3;{ROW.replace('Via Due 2', '')}",
        f"PO-4;{ROW.replace('south', 'nowhere')}",
        f"PO-1;{ROW}",
    )
    sent = Sent(world, "leased_line_orders", content, by=world.orderer, skips_preview=True)
    assert list(sent.problems) == [
        (3, "Interfaccia"),
        (4, "Indirizzo B"),
        (5, "Centrale A"),
        (6, "Riferimento"),
    ]
    assert not Order.objects.exists()


def test_a_price_that_moved_after_the_preview_is_shown_before_anything_is_placed(world):
    sent = Sent(world, "leased_line_orders", orders(f"PO-1;{ROW}"), by=world.orderer)
    world.exchange.latitude = Decimal("44")
    world.exchange.save()
    assert (sent.step("confirm").status, Order.objects.count()) == ("ready", 0)


def test_lines_of_one_file_compete_for_their_tronc(world, fibre):
    trunk = fibre.trunk().reference.lower()
    header = (
        "Référence;Débit;Engagement;Interface;Code site;Tronc;S-VLAN;Client final;SIRET;Contact;Tél"
    )

    def lines(*svlans):
        end_user = "Boulangerie;73282932000074;Léa;556000000"
        rows = (
            f"L{n};100 Mb/s;36 mois;cuivre;{fibre.site.code};{trunk};{svlan};{end_user}"
            for n, svlan in enumerate(svlans)
        )
        return "\n".join([header, *rows])

    sent = Sent(world, "fibre_orders", lines(10, 10), by=world.orderer)
    assert sent.problems == {(3, "S-VLAN"): "This S-VLAN is in use on the Tronc."}
    imported(world, "fibre_orders", lines(10, 11), by=world.orderer)
    assert list(Booking.objects.values_list("svlan", flat=True)) == [10, 11]


@pytest.mark.parametrize("kind", ["leased_line_orders", "fibre_orders"])
def test_the_marked_columns_are_those_that_no_row_can_do_without(world, kind):
    if kind == "fibre_orders":
        row = {"speed": "100", "term": "12", "interface": "copper", "svlan": "101"}
        row |= {"trunk": Fibre(world).trunk().reference, "end_user": "Client", "contact": "Jo"}
        row |= {"siret": "73282932000074", "phone": "0555000000", "mtu": "2004"}
        place = {"site": EligibleSite.objects.first().code}
    else:
        row = {"speed": "2 Mbit/s", "interface": "G.703", "term": "1", "contact_a": "Jo"}
        row |= {f"{name}_{end}": f"X {end}" for name in ("address", "city") for end in "ab"}
        place = {"distance_km": "173"}
    row["customer_reference"] = "PO-1"

    def is_refused(cells):
        content = "\n".join(";".join(each) for each in (cells, cells.values()))
        return Sent(world, kind, content, by=world.orderer).status == "refused"

    assert not is_refused(row | place)
    needed = {name for name in row if is_refused(row | place | {name: ""})}
    assert needed == {column.name for column in IMPORTS[kind].columns if column.is_marked}


def test_an_open_order_moves_in_with_its_own_dates_and_is_not_confirmed_again(world):
    world.at("2026-03-02 10:00")
    placed_then = world.settled(world.accepted())
    Mail.objects.all().delete()
    world.set_clock("2026-03-20 10:00")
    content = f"{HEADER};Data ordine;Data accettazione\nPO-1;{ROW};2026-03-02;2026-03-02"
    theirs = Sent(world, "leased_line_orders", content, by=world.orderer)
    assert "staff" in theirs.problems[2, "Data ordine"]
    world.staff.acts_for_customers = True
    world.staff.save()
    keyed = {
        "by": world.staff,
        "agreement": world.agreement.pk,
        "received_by": "moved_in",
        "received_on": "2026-03-20",
    }
    imported(world, "leased_line_orders", content, **keyed)
    order = Order.objects.get(customer_reference="PO-1")
    assert (order.status, str(order.placed_on), order.due_on) == (
        "accepted",
        "2026-03-02",
        placed_then.due_on,
    )
    assert not Printout.objects.filter(subject_reference=order.reference).exists()
    assert world.mails(order.reference) == []
    world.deliver(order, "2026-03-20")
    # 1,998.00 once, and 12 of March's 31 days: 2 x 102.58 + 1,107.37.
    assert world.bill("2026-04-02 10:00")[0].net == Decimal("3310.53")
    assert list(faults()) == []
