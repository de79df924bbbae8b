"""No day after an agreement's last is billed."""

from datetime import date
from decimal import Decimal

from tests.support.leased_lines import LeasedLines
from tests.support.reading import page_text
from trunkline.billing.differences.finding import hold_differences_of_upgrade
from trunkline.billing.differences.operations import post
from trunkline.billing.models import Difference
from trunkline.billing.verifying.operations import faults


def set_last_day(world, day, **more):
    url = f"/api/v1/agreements/{world.agreement.pk}/"
    response = world.api(world.admin).patch(url, {"ends_on": day, **more}, format="json")
    assert response.status_code == 200, response.text
    world.settled(world.agreement)


def test_billing_stops_and_staff_are_asked_until_the_day_is_moved(world, books):
    books.fee("300.00", "2026-03-01")
    set_last_day(world, "2026-04-10")
    page = world.browser(world.admin).get(world.agreement.get_absolute_url())
    assert "What becomes of its services? Still running: 1." in page_text(page)
    assert books.invoice(on="2026-06-02").net == 400  # March, and 10 of April's 30 days.
    assert world.bill("2026-07-02 10:00") == []
    assert len(world.mails("no longer billed")) == 1
    set_last_day(world, None)
    assert books.invoice(on="2026-07-03").net == 800  # The rest of April, May and June.
    assert list(faults()) == []


def test_days_paid_in_advance_are_credited(world, books):
    world.change_agreement(fee_timing="advance", billing_months=3)
    books.fee("300.00", "2026-03-01")
    world.bill("2026-04-02 10:00")
    set_last_day(world, "2026-04-10")
    (note,) = world.bill("2026-04-03 10:00")
    assert (note.net, list(faults())) == (-800, [])


def test_days_that_were_billed_past_it_are_credited_only_when_staff_post_that(world, books):
    books.fee("300.00", "2026-03-01")
    world.bill("2026-06-02 10:00")
    world.change_agreement(ends_on=date(2026, 4, 10))
    assert (hold_differences_of_upgrade(), world.bill("2026-07-02 10:00")) == (1, [])
    difference = Difference.objects.get()
    assert difference.amount == -500  # 20 of April's 30 days, and May.
    post(actor=world.staff, difference=difference)
    (note,) = world.bill("2026-07-03 10:00")
    assert (note.net, list(faults())) == (-500, [])


def test_services_and_orders_can_end_with_it(world):
    service, waiting = world.service(), world.accepted()
    set_last_day(world, "2026-04-30", ends_services=True)
    assert world.settled(service).ended_on is None
    world.bill("2026-05-04 09:00")
    assert (world.settled(service).ended_on, world.settled(waiting).status) == (
        date(2026, 4, 30),
        "rejected",
    )
    assert (world.bill("2026-07-01 09:00"), list(faults())) == ([], [])


def test_a_notice_for_the_same_day_keeps_its_exit_fee(world):
    service = world.service()
    set_last_day(world, "2026-06-15", ends_services=True)
    notice = LeasedLines(world).order("termination", service, last_day="2026-06-15")
    world.at("2026-06-16 09:00")
    assert world.settled(notice).status == "delivered"
    assert notice.one_off > Decimal(0)
