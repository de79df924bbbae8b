"""Amounts that an earlier version worked out otherwise are listed, and never posted unasked."""

from datetime import date
from decimal import Decimal
from unittest import mock

import pytest

from tests.support.leased_lines import LeasedLines, charged
from tests.support.prepared import prepared
from tests.support.reading import page_text
from trunkline.billing.differences.finding import hold_differences_of_upgrade
from trunkline.billing.models import Difference, Line
from trunkline.billing.verifying.operations import verify_books
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.orders.ordering.accepted_prices import AcceptedPrice
from trunkline.sla.models import Penalty, Ticket

pytestmark = pytest.mark.both_databases


@prepared
def stale(world, fibre):
    """A second fault that is owed 280.00, as the first has fallen, and is still at nothing."""
    line = fibre.line(fibre.trunk(), "2026-04-01")
    first = world.fault(line, "2026-04-14 08:00", "2026-04-14 17:00", "ret")
    second = world.fault(line, "2026-04-21 08:00", "2026-04-21 17:00", "ret")
    Ticket.objects.filter(pk=first.pk).update(cause_key="force_majeure")
    Penalty.objects.update(amount=0, status="void")
    return second


def owed():
    return [penalty.amount for penalty in Penalty.objects.exclude(amount=0)]


def correct(fibre, ticket, **changes):
    fibre.act(fibre.world.staff, ticket, "correct", cause="ret", reason="Checked", **changes)


def test_verify_reports_a_difference_and_posts_nothing(world, stale):
    for _again in range(2):
        (fault,) = verify_books().faults
    assert "the books have €0.00, and the facts come to -€280.00" in str(fault)
    assert (owed(), Difference.objects.get().amount) == ([], -280)


def test_one_that_the_nightly_check_found_is_posted_by_the_next_event(world, fibre, stale):
    verify_books()
    correct(fibre, stale)
    assert (owed(), Difference.objects.get().status) == ([280], "posted")


def test_one_that_an_upgrade_found_waits_for_staff(world, fibre, stale):
    assert (hold_differences_of_upgrade(), hold_differences_of_upgrade()) == (1, 0)
    correct(fibre, stale)
    assert owed() == []
    difference = Difference.objects.get()
    assert "Differences to decide" in page_text(world.browser(world.staff).get("/"))
    assert "€280.00" in page_text(world.browser(world.staff).get(difference.get_absolute_url()))
    fibre.act(world.staff, difference, "apply")
    assert (owed(), verify_books().faults) == ([280], [])
    assert fibre.attempt(world.staff, difference, "apply").status_code == 409


def test_a_waiver_lasts_as_long_as_the_difference_is_the_same(world, fibre, stale):
    verify_books()
    difference = fibre.act(world.staff, Difference.objects.get(), "waive", reason="Settled by hand")
    correct(fibre, stale)
    assert (owed(), verify_books().faults) == ([], [])
    correct(fibre, stale, restored_at="2026-04-21T13:00")
    # Five hours are 25% of 280.00.
    assert (owed(), world.settled(difference).status, difference.amount) == ([], "open", -70)


def test_a_difference_goes_when_the_facts_come_to_the_books(world, fibre, stale):
    hold_differences_of_upgrade()
    correct(fibre, stale, restored_at="2026-04-21T09:00")
    difference = Difference.objects.get()
    assert "facts have changed" in fibre.refusal(world.staff, difference, "apply")
    assert (verify_books().faults, world.settled(difference).status) == ([], "gone")


def test_customers_hear_nothing_of_it(world, stale):
    hold_differences_of_upgrade()
    assert world.mails("DIF-") == []
    assert world.api(world.account_admin).get("/api/v1/differences/").status_code == 403


def in_the_upper_band_for_may(world, lines):
    service = world.service()
    for retail in ("300000", "0"):
        month = SpendMonth.objects.get(status="open")
        lines.act(world.staff, month, "enter-retail", retail=retail)
        world.at("2026-05-04 10:00")
    return service


def test_an_exit_fee_that_was_billed_above_its_order_form_is_found(world):
    lines = LeasedLines(world)
    notice = lines.order(
        "termination", in_the_upper_band_for_may(world, lines), last_day="2026-06-15"
    )
    world.at("2026-06-01 09:00")
    with mock.patch.object(AcceptedPrice, "hold", lambda self, plan: plan):
        world.at("2026-06-16 09:00")
    # 95% x 9.8 months of 3,390.73, where 3,210.06 was accepted.
    assert charged(notice) == "31567.70"
    hold_differences_of_upgrade()
    lines.act(world.staff, Difference.objects.get(), "apply")
    assert (charged(notice), verify_books().faults) == ("29885.66", [])


def test_a_change_that_was_billed_from_a_later_day_is_found(world):
    lines = LeasedLines(world)
    service = in_the_upper_band_for_may(world, lines)
    order = lines.order("speed", service, circuit="34m", interface="g703")
    faster = order.monthly
    lines.deliver(order, "2026-06-01")
    order.delivered_on = order.ready_on = date(2026, 5, 20)
    order.save(update_fields=["delivered_on", "ready_on"])
    world.bill("2026-06-02 09:00")
    last_line = Line.objects.latest("pk").pk
    hold_differences_of_upgrade()
    difference = Difference.objects.get(derivation_key="orders.days")
    # Twelve days of May at 34 Mbit/s instead of 2; six lines are rounded.
    assert abs(difference.amount - 12 * (faster - Decimal("3210.06")) / 31) <= Decimal("0.03")
    lines.act(world.staff, difference, "apply")
    world.bill("2026-06-03 09:00")
    assert sum(line.amount for line in Line.objects.filter(pk__gt=last_line)) == difference.amount
