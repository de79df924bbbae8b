"""A change is billed from its own day, whenever it is recorded."""

from decimal import Decimal

from django.db import transaction

from tests.support.leased_lines import LeasedLines, multipoint, site
from tests.support.prepared import prepared
from trunkline.activity.models import Printout
from trunkline.billing.models import Line
from trunkline.billing.verifying.operations import verify_books
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.orders.models import Order, ServiceVersion


@prepared
def lines(world):
    return LeasedLines(world)


def enter_retail(lines, amount):
    month = SpendMonth.objects.get(status="open")
    lines.act(lines.world.staff, month, "enter-retail", retail=amount)


def deliver(lines, order, day):
    return lines.act(lines.world.staff, order, "deliver", delivered_on=day)


def history(service):
    return [
        (str(version.valid_from), sum(line.amount for line in version.lines))
        for version in ServiceVersion.objects.filter(service=service)
    ]


def test_the_band_is_applied_again_on_top_of_an_earlier_change(world, lines):
    service = world.service()
    order = lines.act(world.staff, lines.order("interface", service, interface="v35"), "accept")
    enter_retail(lines, "300000")
    world.at("2026-05-04 10:00")
    deliver(lines, order, "2026-04-20")
    low, high = Decimal("3390.73"), Decimal("3210.06")
    assert history(service) == [("2026-04-10", low), ("2026-04-20", low), ("2026-05-01", high)]
    assert service.latest_version.specification["sites"][0]["interface"] == "v35"
    assert sum("spend band" in each for each in world.sentences(service)) == 1


def test_a_change_that_alters_no_fee_bills_no_month_again(world, lines):
    service = world.service()
    order = lines.act(world.staff, lines.order("interface", service, interface="v35"), "accept")
    enter_retail(lines, "300000")
    world.bill("2026-06-02 10:00")
    deliver(lines, order, "2026-04-20")
    (invoice,) = world.bill("2026-06-03 10:00")
    # Half of each end's activation (A §2).
    assert [line.amount for line in invoice.lines.all()] == [Decimal("499.50")] * 2


def test_two_extensions_come_to_the_same_in_either_order_of_recording(world, lines):
    root = lines.in_service("multipoint", **multipoint())
    orders = [
        lines.act(world.staff, lines.order("multipoint_extension", root, sites=[new]), "accept")
        for new in (site("Alpi", "FAR"), site("Lago", "MID"))
    ]
    deliveries = list(zip(orders, ("2026-05-10", "2026-05-20"), strict=True))
    world.at("2026-05-25 10:00")
    outcomes = []
    for in_turn in (deliveries, deliveries[::-1]):
        with transaction.atomic():
            for order, day in in_turn:
                deliver(lines, order, day)
            sites = [[s["name"] for s in v.specification["sites"]] for v in root.versions.all()]
            world.bill("2026-06-02 10:00")
            outcomes.append((history(root), sites, sum(line.amount for line in Line.objects.all())))
            assert verify_books().faults == []
            transaction.set_rollback(True)
        world.set_clock("2026-05-25 10:00")
    assert outcomes[0] == outcomes[1]
    # The branch point is 53.03, and each branch 9.47 (A §1.2).
    fees = [Decimal("53.03") + count * Decimal("9.47") for count in (2, 3, 4)]
    assert outcomes[1][0] == list(
        zip(("2026-04-10", "2026-05-10", "2026-05-20"), fees, strict=True)
    )


def test_a_price_cut_reaches_a_change_that_is_dated_before_it(world, fibre):
    line = fibre.line(fibre.trunk(), "2026-04-01", commitment=36)
    order = fibre.accept(fibre.about(line, "modification", sla_plus="add"))
    fibre.publish_prices("2026-05-01", "line", {"100": {"36": "200"}})
    world.at("2026-05-10 10:00")
    fibre.act(world.staff, order, "deliver", delivered_on="2026-04-16")
    # SLA Plus is 50.00 (Annexe 1).
    assert history(line) == [("2026-04-01", 280), ("2026-04-16", 330), ("2026-05-01", 250)]


def test_a_delivery_dated_into_a_closed_month_counts_for_its_spend(world, lines):
    service = world.service("2026-03-31")
    second = world.accepted()
    world.at("2026-04-01 10:00")
    # 245,000 + 3,390.73 is under 3,000,000 / 12, and a second circuit's half month takes it over.
    enter_retail(lines, "245000")
    world.at("2026-05-04 10:00")
    assert str(world.settled(service).monthly) == "3390.73"
    deliver(lines, second, "2026-04-16")
    assert history(service)[-1] == ("2026-05-01", Decimal("3210.06"))


def test_invoices_after_a_move_name_the_new_place_and_both_references(world, lines):
    service = world.service(customer_reference="PO-1")
    world.bill("2026-05-04 09:00")
    new_end = {"exchange": "NORTH", "address": "Via Tre 3", "city": "Bologna"}
    answers = {"service": service.reference, "site": "B", "to": new_end}
    body = {"product": "leased_lines.relocation", "intent": "order", "answers": answers}
    order = lines.created(Order, lines.post("orders", body | {"customer_reference": "PO-2"}))
    lines.deliver(order, "2026-05-20")
    (invoice,) = world.bill("2026-06-02 09:00")
    printout = Printout.objects.get(subject_reference=invoice.reference)
    for text in (printout.html, printout.xml):
        assert ("Bologna" in text, "Nord" in text, "PO-1; PO-2" in text) == (True, False, True)
