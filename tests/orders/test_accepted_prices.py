"""No order is billed above the price that the customer saw and accepted."""

import re
from decimal import Decimal

import pytest

from tests.support.leased_lines import ALPI, LeasedLines, charged, network
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.world import circuit
from trunkline.activity.models import Printout
from trunkline.offers.leased_lines.models import SpendMonth


@prepared
def lines(world):
    return LeasedLines(world)


def enter_retail(lines, amount):
    month = SpendMonth.objects.get(status="open")
    lines.act(lines.world.staff, month, "enter-retail", retail=amount)


@pytest.mark.parametrize("last_day", ["2026-05-31", "2026-06-15"])
def test_an_exit_fee_holds_when_the_band_falls(world, lines, last_day):
    service = world.service()
    enter_retail(lines, "300000")
    world.at("2026-05-04 10:00")
    notice = lines.order("termination", service, last_day=last_day)
    # 95% x 3,210.06 x (10 + 9/30) from 1 June, or x (15/30 + 9 + 9/30) from 16 June (B §14).
    fee = {"2026-05-31": "31410.44", "2026-06-15": "29885.66"}[last_day]
    enter_retail(lines, "0")
    world.at("2026-06-01 00:00")
    world.at("2026-06-16 00:00")
    assert (charged(notice), world.settled(notice).status) == (fee, "delivered")


def test_an_exit_fee_falls_with_the_band_of_the_last_day_and_no_later_one(world, lines):
    service = world.service()
    enter_retail(lines, "300000")
    notice = lines.order("termination", service, last_day="2026-05-31")
    world.at("2026-05-04 10:00")
    enter_retail(lines, "0")
    world.at("2026-06-01 00:00")
    # Accepted on 3,390.73, and charged on May's 3,210.06: 95% x (10 + 9/30).
    assert charged(notice) == "31410.44"


def test_the_band_may_raise_a_monthly_fee_and_the_order_form_says_so(world, lines):
    service = world.service()
    enter_retail(lines, "300000")
    world.at("2026-05-04 10:00")
    order = lines.order("interface", service, interface="v35")
    enter_retail(lines, "0")
    lines.deliver(order, "2026-06-03")
    assert str(world.settled(service).monthly) == "3390.73"
    assert "§1.1" in Printout.objects.filter(subject_reference=order.reference).first().html
    assert "follow each month's spend band" in page_text(
        world.browser(world.orderer).get(order.get_absolute_url())
    )


@pytest.fixture
def notices(world, fibre):
    """A Tronc's notice at nothing, whose line's own notice, at 34 x 280.00, is then withdrawn."""
    trunk = fibre.trunk()
    line = fibre.line(trunk, "2026-04-01", commitment=36)
    own = fibre.about(line, "termination", last_day="2026-05-31")
    notice = fibre.about(trunk, "termination", last_day="2026-05-31")
    fibre.act(world.orderer, own, "cancel")
    return line, world.settled(notice)


@pytest.mark.parametrize("answered", ["2026-04-02 10:00", "2026-06-10 10:00"])
def test_a_notice_that_now_ends_more_waits_for_a_yes(world, fibre, notices, answered):
    line, notice = notices
    assert (notice.status, notice.open_proposal.one_off) == ("proposed", 9520)
    world.at(answered)
    assert world.settled(line).ended_on is None
    fibre.act(world.orderer, notice, "accept-proposal")
    world.at("2026-06-11 10:00")
    assert (charged(notice), str(world.settled(line).ended_on)) == ("9520.00", "2026-05-31")


def test_a_notice_lapses_if_its_new_price_is_declined(world, fibre, notices):
    line, notice = notices
    fibre.act(world.orderer, notice, "decline-proposal", reason="No")
    world.at("2026-06-11 10:00")
    assert (world.settled(notice).status, world.settled(line).ended_on) == ("rejected", None)


def test_the_first_price_holds_again_once_its_ground_is_back(world, fibre, notices):
    line, notice = notices
    own = fibre.about(line, "termination", last_day="2026-05-31")
    assert world.settled(notice).status == "accepted"
    world.at("2026-06-01 00:00")
    assert (charged(own), charged(notice), world.settled(notice).status) == (
        "9520.00",
        "0.00",
        "delivered",
    )


def test_staff_cannot_take_back_a_proposal_that_other_orders_caused(world, fibre, notices):
    assert fibre.attempt(world.staff, notices[1], "resume", reason="Oh").status_code == 409


def test_the_form_carries_its_totals_and_stops_when_one_has_risen(world, lines):
    world.service()
    enter_retail(lines, "300000")
    world.at("2026-05-31 23:50")
    enter_retail(lines, "0")
    browser = world.browser(world.orderer)
    url = f"/orders/new/{world.agreement.pk}/leased_lines.point_to_point/"
    ends = enumerate(circuit()["ends"])
    typed = {f"ends.{n}.{key}": value for n, end in ends for key, value in end.items()}
    typed |= {"circuit": "2m", "interface": "g703", "term_years": "1"}

    def shown(response):
        return dict(re.findall(r'name="(shown_\w+)" value="([^"]*)"', response.text))

    on_screen = shown(browser.post(url, typed))
    assert on_screen["shown_monthly"] == "3210.06"
    world.at("2026-06-01 00:05")
    stopped = browser.post(url, typed | on_screen | {"intent": "order"})
    assert "€3,390.73 a month. No order was placed." in page_text(stopped)
    assert browser.post(url, typed | shown(stopped) | {"intent": "order"}).status_code == 302


def test_the_api_stops_at_a_total_that_has_risen(world, lines):
    body = {"product": "leased_lines.point_to_point", "intent": "order", "answers": circuit()}
    assert lines.post("orders", body | {"shown_monthly": "3390.72"}).status_code == 409
    assert lines.post("orders", body | {"shown_monthly": "3390.74"}).status_code == 201


def test_a_takeover_is_not_accepted_above_the_fee_that_was_shown(world, lines):
    transfer = lines.offer_transfer([world.service()], world.rival_agreement, "2026-06-01")
    assert "€45.45" in lines.refusal(world.rival, transfer, "accept", shown_fee="40.00")
    accepted = lines.act(world.rival, transfer, "accept", shown_fee="45.45")
    assert accepted.order.one_off == Decimal("45.45")


def test_an_exit_fee_has_the_band_that_the_workers_had_yet_to_apply(world, lines):
    service = world.service()
    enter_retail(lines, "300000")
    notice = lines.order("termination", service, last_day="2026-05-15")
    world.at("2026-05-20 10:00")
    # 95% x 3,210.06 x (16/31 + 10 + 9/30), for 16 May 2026 to 9 April 2027.
    assert charged(notice) == "32984.40"


def test_sites_are_not_cancelled_above_the_fee_that_was_shown(world, lines):
    order = lines.order("network", **network(**ALPI))
    browser, url = world.browser(world.orderer), f"{order.get_absolute_url()}cancel-sites/"
    (shown_on,) = re.findall(r'name="shown_on" value="([^"]*)"', browser.get(url).text)
    world.at("2026-03-13 10:00")
    stopped = browser.post(url, {"sites": ["Alpi"], "shown_on": shown_on})
    assert "The fees may have changed" in page_text(stopped)
    body = {"sites": ["Alpi"], "shown_fee": "124.75"}
    assert "Nothing was cancelled" in lines.refusal(world.orderer, order, "cancel-sites", **body)
    assert charged(order) == "0.00"
