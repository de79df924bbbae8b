from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.support.interconnect import calls
from tests.support.reading import page_text
from tests.support.world import rome
from trunkline.billing.models import Deposit
from trunkline.core.errors import NotOffered, Refusal
from trunkline.orders.models import Order


def test_the_subscription_is_billed_in_advance_from_the_launch(world, operator, lpss):
    (first,) = world.bill("2026-03-18 09:00")
    # 15 of March's 31 days of 2,950.20 and of 498, on top of the start-up.
    assert (first.net, first.due_on) == (
        Decimal("12514.20") + Decimal("1427.52") + Decimal("240.97"),
        date(2026, 4, 1),
    )
    assert [(each.net, each.currency) for each in world.bill("2026-04-01 09:00")] == [
        (Decimal("3448.20"), "PLN")
    ]


@pytest.mark.parametrize(
    ("billed_on", "what", "day"),
    [
        (None, "The first invoice", "03-31"),
        ("03-18", "subscription invoice of 2026-04", "04-13"),
        ("04-02", "traffic report of 2026-03", "04-15"),
    ],
)
def test_staff_are_reminded_on_each_deadline_of_section_8(world, lpss, billed_on, what, day):
    if billed_on:
        world.bill(f"2026-{billed_on} 09:00")
    world.at(str(rome(f"2026-{day} 00:00") - timedelta(minutes=1)))
    assert not world.mails(what)
    world.at(f"2026-{day} 00:00")
    world.at("2026-04-20 00:00")
    assert len(world.mails(what)) == 1


def test_links_are_added_and_removed_at_the_tables_prices(world, operator, lpss):
    order = operator.order("resize", links=3, voice_circuits=90, trunk_groups=2, signalling_links=2)
    # 2,852 + 30 x 19.43 + 62.23 + 49.77, then 3 x (1,475.10 + 249) a month.
    assert (order.one_off, order.monthly) == (Decimal("3546.90"), Decimal("5172.30"))
    operator.deliver(operator.act(world.staff, order, "accept"), "2026-04-01")
    # 60 x 19.43 + 68.11 + 36.96.
    smaller = operator.order(
        "resize", links=1, voice_circuits=30, trunk_groups=1, signalling_links=1
    )
    assert (smaller.one_off, smaller.monthly) == (Decimal("1270.87"), Decimal("1724.10"))


def test_a_link_takes_31_channels(operator, lpss):
    with pytest.raises(NotOffered, match="31 channels"):
        operator.order("resize", voice_circuits=62)


def test_three_quiet_months_let_the_provider_demand_a_reduction(world, operator, lpss):
    # Ten calls of an hour each day are 10 erlangs, which need 18 circuits: 30% of 60.
    days = [date(2026, 4, 1) + timedelta(days) for days in range(91)]
    world.at("2026-06-30 20:00")
    operator.upload(
        calls(
            *(
                f"{day} 10:15:00,3600,{'in' if n % 2 else 'out'},1,{n}"
                for day in days
                for n in range(10)
            )
        )
    )
    assert "wrong_state" in operator.refusal(world.staff, lpss, "demand-reduction", reason="Idle")
    world.at("2026-07-01 00:00")
    operator.act(world.staff, lpss, "demand-reduction", reason="Idle")
    order = operator.order("resize", links=3)
    text = page_text(world.browser(world.staff).get(order.get_absolute_url()))
    assert all(
        words in text
        for words in ("10.00 erlangs need 18 circuits", "30.00% of 60", "may refuse", "may demand")
    )


def test_missing_a_numbers_stop_traffic_and_growth_until_settled(world, operator, lpss):
    operator.act(world.staff, lpss, "sanction", kind="a_numbers", reason="No CLI")
    with pytest.raises(NotOffered, match=r"§3\.15"):
        operator.order("resize", links=3)
    operator.act(world.staff, lpss, "lift-sanction", reason="Mended")
    assert operator.order("resize", links=3).status == "received"


def test_traffic_may_be_suspended_a_week_after_the_due_date(world, operator, lpss):
    (invoice,) = world.bill("2026-03-18 09:00")
    body = {"kind": "late_payment", "invoice": invoice.reference, "reason": "Unpaid"}
    world.at("2026-04-07 23:00")
    assert "8 Apr 2026" in operator.refusal(world.staff, lpss, "sanction", **body)
    world.at("2026-04-08 08:00")
    operator.act(world.staff, lpss, "sanction", **body)
    assert invoice.reference in page_text(
        world.browser(world.staff).get(operator.application.get_absolute_url())
    )


class TestEnding:
    @pytest.mark.parametrize("last_day", ["2026-05-31", "2026-07-15"])
    def test_ordinary_notice_takes_its_months_and_runs_to_a_months_end(
        self, operator, lpss, last_day
    ):
        with pytest.raises(Refusal, match="last_day"):
            operator.order("notice", last_day=last_day)

    def test_staff_see_an_accepted_notice_and_no_date_to_agree(self, world, operator, lpss):
        notice = operator.order("notice", last_day="2026-06-30")
        page = world.browser(world.staff).get(notice.get_absolute_url())
        assert (page.status_code, "agree-date" in page.text) == (200, False)

    def test_the_agreement_ends_with_the_lpss_and_frees_the_security(self, world, operator):
        lpss = operator.launch(security="5000")
        deposit = operator.act(world.staff, Deposit.objects.get(), "record-payment")
        operator.order("notice", last_day="2026-06-30")
        world.at("2026-07-01 00:00")
        assert (
            world.settled(lpss).ended_on
            == world.settled(operator.agreement).ends_on
            == date(2026, 6, 30)
        )
        assert world.settled(deposit).status == "in_excess"

    def test_an_unmet_demand_lets_the_provider_end_it_in_30_days(self, world, operator, lpss):
        (invoice,) = world.bill("2026-03-18 09:00")
        world.at("2026-04-02 10:00")
        assert "No unmet demand" in operator.refusal(
            world.staff, lpss, "give-notice", ground="default"
        )
        operator.act(
            world.staff, lpss, "sanction", kind="demand", invoice=invoice.reference, reason="Pay"
        )
        growth = operator.order("resize", links=3)
        world.at("2026-04-16 23:00")
        assert "still be met" in operator.refusal(
            world.staff, lpss, "give-notice", ground="default"
        )
        world.at("2026-04-17 10:00")
        operator.act(world.staff, lpss, "give-notice", ground="default")
        notice = Order.objects.get(product_key="interconnect.notice")
        assert "Only the provider" in operator.refusal(world.orderer, notice, "cancel")
        world.at("2026-05-18 00:00")
        assert (world.settled(lpss).ended_on, world.settled(growth).status) == (
            date(2026, 5, 17),
            "rejected",
        )
