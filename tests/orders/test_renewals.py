"""The transit runs from 1 April 2026 for 12 months at 101.50, and renews itself for 12 more."""

from datetime import date

import pytest

from tests.support.leased_lines import LeasedLines, network
from tests.support.own_offers import TRANSIT, OwnCarrier
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.sales import Sales
from trunkline.accounts.models import Provider
from trunkline.core.errors import InvalidInput
from trunkline.orders.models import Order, Service


@prepared
def sales(world):
    return Sales(world)


@prepared
def carrier(world):
    carrier = OwnCarrier(world)
    carrier.sell("ip_transit")
    return carrier


@prepared
def transit(world, carrier):
    return carrier.service("ip_transit.transit", TRANSIT, "2026-04-01")


def listed(world, *names, by=None, query=""):
    rows = world.api(by or world.staff).get(f"/api/v1/renewals/{query}").json()["results"]
    return [tuple(row[name] for name in names) for row in rows]


def reminders(world):
    return world.mails("Terms that end soon")


def test_the_list_has_the_last_day_for_notice_and_the_monthly_value(world, carrier, transit, fibre):
    whole = LeasedLines(world).in_service("network", **network())
    line = fibre.line(fibre.trunk(), commitment=36)
    names = ("reference", "committed_until", "notice_by", "renews_for", "monthly_with_parts")
    first, second, _trunk, third = listed(world, *names, by=world.orderer)
    # With 60 days of notice.
    assert first == (transit.reference, "2027-03-31", "2027-01-30", 12, "101.50")
    assert second == (whole.reference, "2027-04-09", "2027-04-09", 0, "1988.63")
    # With one month.
    assert third[:4] == (line.reference, "2029-04-09", "2029-03-09", 0)
    assert listed(world, "reference", by=world.rival) == []
    assert len(listed(world, "reference", query="?within=366")) == 3
    assert "Renews itself" in page_text(world.browser(world.staff).get("/renewals/"))
    assert (
        "2027-01-30" in world.browser(world.staff).get("/renewals/?export=csv").getvalue().decode()
    )


def test_notice_on_that_day_is_in_time_and_a_day_later_is_not(world, carrier, transit):
    world.at("2027-01-30 12:00")
    assert carrier.notice(transit, "2027-03-31", intent="quote").one_off == 0
    world.at("2027-01-31 12:00")
    with pytest.raises(InvalidInput, match="Choose a day from 1 Apr 2027"):
        carrier.notice(transit, "2027-03-31")


def test_both_sides_are_reminded_once_a_term_in_one_mail(world, carrier, transit):
    second = carrier.service("ip_transit.transit", TRANSIT, "2026-04-01")
    world.at("2026-11-30 23:00")
    assert reminders(world) == []
    world.at("2026-12-01 02:00")
    (mail,) = reminders(world)
    assert {world.provider.email, world.customer.email} <= set(mail.recipients)
    assert (transit.reference in mail.body, second.reference in mail.body) == (True, True)
    assert "Without notice by 30 Jan 2027, it renews itself" in str(world.sentences(transit))
    for day in ("2026-12-20", "2027-04-01", "2027-04-03", "2027-12-01"):
        world.at(f"{day} 12:00")
    assert (len(reminders(world)), world.settled(transit).committed_until) == (1, date(2028, 3, 31))
    world.at("2027-12-02 12:00")
    assert len(reminders(world)) == 2


def test_nobody_is_reminded_after_a_notice_or_if_the_provider_wants_none(world, carrier, transit):
    carrier.notice(transit, "2027-03-31")
    world.at("2026-12-02 12:00")
    Provider.objects.update(reminder_days=0)
    world.service("2026-12-03")
    world.at("2027-12-01 12:00")
    assert reminders(world) == []


def test_a_renewal_quote_is_one_step_and_takes_over_as_the_term_ends(
    world, sales, carrier, transit
):
    world.at("2026-12-01 10:00")
    quote = sales.renewal_quote(transit)
    options = sales.shown(quote)["options"]
    assert [(each["months"], each["one_off"], each["monthly"]) for each in options] == [
        (12, "0.00", "101.50"),
        (24, "0.00", "98.43"),
        (36, "0.00", "93.81"),
    ]
    (order,) = sales.accept(sales.act(world.staff, quote, "send"), months=36)
    assert listed(world, "settled_by") == [(order.reference,)]
    world.at("2027-03-31 22:00")
    assert str(world.settled(transit).monthly) == "101.50"
    world.at("2027-04-01 02:00")
    world.settled(transit)
    assert (str(transit.monthly), transit.committed_until) == ("93.81", date(2030, 3, 31))
    assert not [each for each in world.sentences(transit) if "renewed itself" in each]
    # In full, as in a first term: 93.81 x 30 months.
    assert str(carrier.notice(transit, "2027-09-30").one_off) == "2814.30"


def test_a_renewal_that_is_cancelled_leaves_the_term_to_renew_itself(world, sales, transit):
    sales.act(world.orderer, sales.renew(transit, 36), "cancel")
    world.at("2027-04-01 02:00")
    assert world.settled(transit).committed_until == date(2028, 3, 31)


def test_a_renewal_proposes_the_discount_of_the_first_quote_but_no_ramp(world, sales):
    service = sales.service(sales.sent(percent_off="10", free_months=2), "2026-04-10")
    option = sales.shown(sales.renewal_quote(service))["options"][0]
    assert (option["monthly"], option["schedule"]) == ("3051.66", [])


def test_a_renewed_circuit_owes_its_exit_fee_for_the_new_term(world, sales):
    service = world.service("2026-04-01")
    sales.renew(service, 12, free_months=1)
    world.at("2027-04-01 00:00")
    assert world.settled(service).committed_until == date(2028, 3, 31)
    notice = LeasedLines(world).order("termination", service, last_day="2027-09-30")
    # 95% x 3,390.73 x 6.
    assert str(notice.one_off) == "19327.16"
    (invoice,) = world.bill("2027-06-01 09:00")
    assert not invoice.lines.filter(month="2027-04-01").exists()
    assert invoice.lines.filter(month="2027-05-01").count() == 3


def test_a_network_is_renewed_with_all_its_parts(world, sales):
    whole = LeasedLines(world).in_service("network", **network())
    sales.renew(whole, 24)
    world.at("2027-04-10 00:00")
    ends = Service.objects.values_list("committed_until", flat=True)
    assert set(ends) == {date(2029, 4, 9)}
    assert {each.latest_version.specification["term_years"] for each in Service.objects.all()} == {
        2
    }


def test_a_fibre_line_is_renewed_for_one_of_its_two_commitments(world, sales, fibre):
    line = fibre.line(fibre.trunk(), commitment=12)
    assert [each["months"] for each in sales.shown(sales.renewal_quote(line))["options"]] == [
        12,
        36,
    ]
    sales.renew(line, 36)
    world.at("2027-03-02 00:00")
    world.settled(line)
    assert line.committed_until == date(2030, 3, 1)
    assert line.latest_version.specification["ordered"]["commitment"] == 36


def test_a_renewal_accepted_late_begins_that_day(world, sales):
    service = world.service("2026-04-01")
    world.at("2027-03-25 10:00")
    quote = sales.act(world.staff, sales.renewal_quote(service), "send")
    world.at("2027-04-10 10:00")
    sales.accept(quote, months=12)
    assert world.settled(service).committed_until == date(2028, 4, 9)


def test_a_new_term_must_outlast_the_old(world, sales):
    service = world.service("2026-04-01")
    quote = sales.renewal_quote(service, first_day="2026-04-01")
    assert quote.terms == [24, 36]


def test_several_services_end_on_one_date_after_their_fees_are_shown(
    world, sales, carrier, transit
):
    second = carrier.service("ip_transit.transit", TRANSIT | {"commit": 200}, "2026-04-01")
    body = {"services": [transit.reference, second.reference], "last_day": "2026-09-30"}
    fees = sales.made("renewals/end/preview", world.orderer, **body)
    # Six months of 101.50 and of 163.00.
    assert [each["amount"] for each in fees] == ["609.00", "978.00"]
    refusal = sales.refused("renewals/end", world.orderer, **body, shown_fee="1586.99")
    assert "£1,587.00" in refusal
    assert Order.objects.count() == 2
    assert len(sales.made("renewals/end", world.orderer, **body, shown_fee="1587.00")) == 2
    world.at("2026-10-01 02:00")
    assert set(Service.objects.values_list("ended_on", flat=True)) == {date(2026, 9, 30)}


def test_a_port_ends_together_with_its_line_but_not_alone(world, sales):
    carrier = OwnCarrier(world)
    carrier.sell("ethernet")
    port = carrier.service("ethernet.port", {"port_speed": "10g"})
    answers = {"port": port.reference, "speed": 100, "zone": "B", "term": 12}
    line = carrier.service("ethernet.line", answers)
    browser, typed = world.browser(world.orderer), {"last_day": "2027-06-30"}
    alone = browser.post("/renewals/end/", typed | {"services": [port.reference]})
    assert f"{port}: {line} still needs this service" in page_text(alone)
    typed["services"] = [port.reference, line.reference]
    shown = browser.post("/renewals/end/", typed)
    assert not Order.objects.filter(product_key__endswith="notice").exists()
    browser.post("/renewals/end/", typed | {"previewed": shown.context["previewed"]})
    assert Order.objects.filter(product_key__endswith="notice").count() == 2


def test_one_that_cannot_end_then_leaves_all_running(world, sales, fibre):
    circuit, line = world.service("2026-03-02"), fibre.line(fibre.trunk())
    body = {"services": [circuit.reference, line.reference], "last_day": "2026-03-31"}
    assert line.reference in sales.refused("renewals/end", world.orderer, **body)
    assert not Order.objects.filter(product_key__endswith="termination").exists()
