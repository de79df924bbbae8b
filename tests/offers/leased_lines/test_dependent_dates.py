"""Nothing is due, or delivered, before what it depends on."""

from datetime import date
from decimal import Decimal

from tests.support.leased_lines import ALPI, flow, multipoint, network, site
from tests.support.world import circuit
from trunkline.activity.models import Job
from trunkline.billing.differences.finding import (
    faults_of_derived_amounts,
    hold_differences_of_upgrade,
)
from trunkline.billing.differences.models import RulesEdition
from trunkline.billing.models import Difference
from trunkline.orders.models import Order
from trunkline.orders.products.registry import PRODUCTS
from trunkline.sla.delivery.delivery_clock import assess_delivery

FAST = circuit(circuit="155m")
AT_A = [{"protected": True}, {}]


def protection_of(lines, first, **answers):
    return lines.order("protection", first, study=lines.study("protection", days=20), **answers)


def test_a_protection_is_not_due_before_its_circuit(world, lines):
    first = world.submit(answers=FAST)
    protection = protection_of(lines, first, ends=AT_A)
    assert protection.due_on == first.due_on
    later = {"cause": "requested", "new_due": "2026-08-31", "reason": "Asked"}
    lines.act(world.staff, first, "record-delay", **later)
    assert world.settled(protection).due_on == date(2026, 8, 31)
    for order in (first, protection):
        lines.deliver(order, "2026-08-06")
    assert not protection.penalties.exclude(amount=0).exists()


def test_a_penalty_on_a_due_date_that_was_too_early_is_listed_and_taken_back(world, lines):
    first = world.submit(answers=FAST)
    protection = protection_of(lines, first, ends=AT_A)
    for order in (first, protection):
        lines.deliver(order, "2026-05-04")
    Order.objects.filter(pk=protection.pk).update(due_on=date(2026, 4, 30))
    assess_delivery(world.settled(protection))
    assert len(list(faults_of_derived_amounts())) == 1
    # Four days at 10% of 4,435.88.
    assert Difference.objects.get().amount == Decimal("1774.35")
    lines.act(world.staff, Difference.objects.get(), "apply")
    assert (protection.penalties.get().amount, list(faults_of_derived_amounts())) == (0, [])


def test_route_diversity_waits_for_the_other_circuit_and_falls_with_it(world, lines):
    service = world.service(answers=FAST)
    twin = world.submit(answers=FAST)
    diversity = protection_of(lines, service, twin=twin.reference)
    assert diversity.due_on == twin.due_on
    lines.act(world.orderer, twin, "cancel")
    assert world.settled(diversity).status == "rejected"


def test_an_extension_is_neither_due_nor_dated_before_its_network(world, lines):
    first = lines.order("network", **network())
    extension = lines.act(world.staff, lines.order("network_extension", first, **ALPI), "accept")
    sooner = {"cause": "requested", "new_due": "2026-03-10", "reason": "Asked"}
    assert lines.act(world.staff, extension, "record-delay", **sooner).due_on == first.due_on
    lines.deliver(first, "2026-04-10")
    assert "10 Apr" in lines.refusal(world.staff, extension, "deliver", delivered_on="2026-04-03")


def test_a_delivery_is_not_dated_before_a_stop_that_moved_its_due_date(world, lines):
    order = world.settled(world.accepted())
    world.at("2026-05-04 10:00")
    stop = {"cause": "customer", "started_on": "2026-04-20", "ended_on": "2026-04-30"}
    lines.act(world.staff, order, "record-delay", reason="Wrong address", **stop)
    assert "from 30 Apr" in lines.refusal(world.staff, order, "deliver", delivered_on="2026-04-15")


def test_a_temporary_circuit_proposes_its_last_day_and_reminds_of_it(world, lines):
    assert "five years" in lines.refused("temporary", **circuit(days=9000))
    kept, ended = (lines.order("temporary", **circuit(days=20)) for _ in range(2))
    kept, ended = (lines.deliver(order, "2026-04-10") for order in (kept, ended))
    # 10 to 29 April.
    last_day = PRODUCTS["leased_lines.termination"].first_answers(kept)["last_day"]
    assert last_day == date(2026, 4, 29)
    notice = lines.order("termination", ended, last_day="2026-05-15")
    world.at("2026-04-29 23:59")
    assert not world.mails("The days wanted ended")
    world.at("2026-04-30 00:00")
    (mail,) = world.mails("The days wanted ended on 29 Apr")
    assert kept.reference in mail.subject
    lines.act(world.orderer, notice, "cancel")
    assert len(world.mails("The days wanted ended")) == 2


def test_an_upgrade_sets_the_reminder_of_a_running_temporary_circuit(world, lines):
    lines.in_service("temporary", **circuit(days=20))
    Job.objects.filter(key__endswith=":days-wanted").delete()
    RulesEdition.objects.all().delete()
    hold_differences_of_upgrade()
    world.at("2026-04-30 00:00")
    assert len(world.mails("The days wanted ended on 29 Apr")) == 1


def test_an_extension_is_not_due_before_the_one_that_builds_its_site(world, lines, rpvd):
    alpi = ALPI | {"sites": [site("Alpi", "FAR", "128k")]}
    first = lines.act(world.staff, lines.order("network_extension", rpvd, **alpi), "accept")
    to_alpi, elsewhere = (
        lines.order("network_extension", rpvd, flows=[flow("Sede", "Alpi", "64k")]),
        lines.order(
            "network_extension",
            rpvd,
            sites=[site("Isola", "MID", "64k")],
            flows=[flow("Sede", "Isola", "64k")],
        ),
    )
    # From Friday 10 April: 37 days above 64 kbit/s, and 24 at that speed (B Tab. 10).
    assert [str(each.due_on) for each in (first, to_alpi, elsewhere)] == [
        "2026-05-17",
        "2026-05-17",
        "2026-05-04",
    ]
    lines.act(world.staff, first, "record-delay", cause="permits", new_due="2026-07-01", reason="A")
    assert world.settled(to_alpi).due_on == date(2026, 7, 1)


def test_an_extension_is_priced_on_the_list_of_the_order_that_it_follows(world, lines):
    first = lines.order("multipoint", **multipoint())
    world.publish_prices("2026-03-03", "multipoint", {"digital": {"branch": "5"}})
    world.at("2026-03-04 10:00")
    extension = lines.order("multipoint_extension", first, sites=[site("Alpi", "FAR")])
    accepted = extension.monthly
    root = lines.deliver(first, "2026-04-10")
    lines.deliver(extension, "2026-04-15")
    # A plant keeps its list: the branch point at 53.03, and three branches at 9.47 (A §1.2).
    assert (str(world.settled(root).monthly), extension.monthly) == ("81.44", accepted)
