"""The circuit is delivered on 10 April 2026, at 2 x 265.01 + 2,860.71 a month."""

from datetime import date

import pytest

from tests.support.leased_lines import LeasedLines
from tests.support.mobile import Mobile
from tests.support.own_offers import ROUTE, OwnCarrier, masts
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.sales import Sales, amounts, working
from trunkline.accounts.models import Provider
from trunkline.activity.models import Printout
from trunkline.billing.models import Line
from trunkline.billing.verifying.operations import faults
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.orders.models import Repricing

# 2 x 272.96 + 2,946.53.
THREE_PERCENT_UP = "3492.45"
CPI = {"method": "index", "index": "CPI", "from_month": "2025-03-01", "to_month": "2026-03-31"}


@prepared
def sales(world):
    sales = Sales(world)
    sales.allow_repricing()
    return sales


@prepared
def service(world, sales):
    return world.service()


def fees(service):
    return [
        (str(version.valid_from), str(sum(line.amount for line in version.lines)))
        for version in service.versions.all()
    ]


def billed(service, month):
    lines = Line.objects.filter(item_reference=service.reference, month=f"2026-{month}-01")
    return str(sum(line.amount for line in lines))


def enter_index(world, sales, **values):
    for month, value in values.items():
        day = {"before": "2025-03-15", "now": "2026-03-01"}[month]
        sales.made("index-values", world.admin, name="CPI", month=day, value=value)


def left_out(sales, *args, **terms):
    (letter,) = sales.made("repricings/preview", **sales.repricing(*args, **terms))
    return [each["reason"] for each in letter["left_out"]]


def test_a_percentage_is_previewed_announced_and_billed_from_its_day(world, sales, service):
    body = sales.repricing("2026-06-16", percent="3")
    (preview,) = sales.made("repricings/preview", **body)
    assert [(e["monthly_before"], e["monthly_after"]) for e in preview["services"]] == [
        ("3390.73", THREE_PERCENT_UP)
    ]
    assert not Repricing.objects.exists()
    repricing = sales.reprice("2026-06-16", percent="3")
    assert "3.492,45" in Printout.objects.get(subject_reference=repricing).html
    (mail,) = world.mails("New prices from 16 Jun 2026")
    assert (world.customer.email in mail.recipients, mail.printouts.count()) == (True, 1)
    world.at("2026-06-15 23:59")
    assert len(fees(service)) == 1
    world.bill("2026-08-03 09:00")
    # Half of June at each: 2 x 132.51 + 1,430.36, and 2 x 136.48 + 1,473.27.
    assert (billed(service, "06"), billed(service, "07")) == ("3441.61", THREE_PERCENT_UP)
    assert working(service, "access.A")[-1] == (
        f"Repriced on 16 Jun 2026 ({repricing}): 3% on top of 265.01 = 272.96."
    )
    assert world.settled(repricing).status == "in_effect"


def test_the_notice_period_is_kept(sales, service):
    refusal = sales.refused("repricings", **sales.repricing("2026-05-09", percent="3"))
    assert "C-Buyer needs, choose a day from 10 May 2026 on" in refusal
    sales.reprice("2026-05-10", percent="3")


def test_it_happens_only_where_the_contract_allows(world, sales, service):
    sales.allow_repricing(right="never")
    refusal = sales.refused("repricings", **sales.repricing("2026-06-01", percent="3"))
    assert "allows no repricing" in refusal
    sales.allow_repricing(right="after_term")
    assert left_out(sales, "2027-04-09", percent="3") == [
        "Its contract allows it only after the term, which ends on 9 Apr 2027."
    ]
    assert left_out(sales, "2027-04-10", percent="3") == []


def test_only_the_chosen_services(world, sales, service):
    other = world.service()
    body = sales.repricing("2026-06-01", percent="3", services="SRV-1999-1")
    assert "SRV-1999-1" in sales.refused("repricings", **body)
    sales.reprice("2026-06-01", percent="-10", services=other.reference.lower())
    world.at("2026-06-01 00:00")
    assert [str(world.settled(each).monthly) for each in (service, other)] == ["3390.73", "3051.66"]


def test_an_index_needs_both_values_and_counts_each_month_once(world, sales, service):
    enter_index(world, sales, before="120")
    refusal = sales.refused("repricings", **sales.repricing("2026-06-01", **CPI))
    assert "CPI has no value for 03/2026" in refusal
    enter_index(world, sales, now="123.6")
    repricing = sales.reprice("2026-06-01", **CPI)
    assert left_out(sales, "2026-07-01", percent="1") == [f"{repricing} has yet to take effect."]
    world.at("2026-06-01 00:00")
    assert str(world.settled(service).monthly) == THREE_PERCENT_UP
    assert working(service, "access.A")[-1] == (
        f"Indexed on 1 Jun 2026 ({repricing}) by CPI, from 120 to 123.6: 265.01 becomes 272.96."
    )
    assert left_out(sales, "2026-08-01", **CPI) == [f"{repricing} indexed it for these months."]


def test_an_index_has_one_value_a_month_however_it_is_spelt(world, sales):
    enter_index(world, sales, now="123.6")
    body = {"name": "cpi", "month": "2026-03-20", "value": "1"}
    assert "already exists" in sales.refused("index-values", world.admin, **body)


def test_a_move_to_a_newer_list_keeps_what_was_agreed(world, sales):
    sales.agree(line="access", percent_off="10")
    sales.agree(line="transmission", amount="2500")
    service = world.service()
    assert left_out(sales, "2026-06-01", method="price_list") == [
        "It is on that price list already."
    ]
    figures = {"2m": {"access": "300", "middle_fixed": "1500"}}
    newer = world.publish_prices("2026-05-01", "monthly_high_1y_up_to_3m", figures)
    sales.reprice("2026-06-01", method="price_list")
    world.at("2026-06-01 00:00")
    assert amounts(service) == {
        "access.A": "270.00",
        "access.B": "270.00",
        "transmission": "2500.00",
    }
    assert service.latest_version.price_list == newer


def test_an_own_offers_service_moves_to_a_newer_version_and_keeps_its_term(world, sales):
    carrier = OwnCarrier(world)
    carrier.publish(masts({"term": {"months": "12"}}))
    service, agreement = carrier.service("masts.mast", {"height": 10}), carrier.agreement("masts")
    lines = {"rent": {"billed": "monthly", "amount": "height * 3"}}
    carrier.publish(masts({"term": {"months": "36"}, "lines": lines}), "2026-04-01")
    sales.allow_repricing(agreement)
    sales.reprice("2026-05-01", agreement, method="price_list")
    world.at("2026-05-01 12:00")
    world.settled(service)
    assert (str(service.monthly), service.committed_until) == ("30.00", date(2027, 3, 1))


def test_an_offer_that_indexes_by_itself_gets_no_rise_on_top(world, sales):
    carrier = OwnCarrier(world)
    sales.allow_repricing(agreement := carrier.sell("dark_fibre"))
    carrier.service("dark_fibre.route", ROUTE)
    assert left_out(sales, "2026-06-01", agreement, percent="3") == [
        "Its offer indexes its fees by itself."
    ]


def test_a_fibre_line_of_36_months_gets_no_rise(world, sales, fibre):
    sales.allow_repricing(fibre.agreement)
    fibre.line(fibre.trunk(), commitment=36)
    assert (
        "36 months gets no rise" in left_out(sales, "2026-12-01", fibre.agreement, percent="3")[0]
    )


def test_a_sim_is_repriced_where_its_period_is_billed_from(world, sales):
    mobile = Mobile(world)
    sales.allow_repricing(mobile.agreement)
    (sim,) = mobile.sims({"data_plan": "flat_20gb", "holder": "Ada", "cost_centre": "A"})
    sales.reprice("2026-06-01", mobile.agreement, percent="-50")
    world.at("2026-06-01 00:00")
    assert sim.latest_version.specification["fees"] == {"flat_20gb": "3.50"}


def test_a_back_dated_change_goes_under_it(world, sales, service):
    lines = LeasedLines(world)
    change = lines.order("interface", service, interface="v35")
    lines.act(world.staff, change, "accept")
    sales.reprice("2026-06-01", percent="3")
    world.at("2026-06-10 10:00")
    lines.act(world.staff, change, "deliver", delivered_on="2026-05-20")
    assert fees(service) == [
        ("2026-04-10", "3390.73"),
        ("2026-05-20", "3390.73"),
        ("2026-06-01", THREE_PERCENT_UP),
    ]


@pytest.mark.parametrize("day", ["2026-06-01", "2026-06-05"])
def test_a_change_after_it_keeps_it_once_even_if_the_workers_are_late(world, sales, service, day):
    lines = LeasedLines(world)
    change = lines.order("interface", service, interface="v35")
    lines.act(world.staff, change, "accept")
    sales.reprice("2026-06-01", percent="3")
    world.set_clock("2026-06-05 10:00")
    lines.act(world.staff, change, "deliver", delivered_on=day)
    assert fees(service)[1:] == [(each, THREE_PERCENT_UP) for each in sorted({"2026-06-01", day})]


def test_it_outlasts_a_move_of_the_spend_band(world, sales, service):
    sales.reprice("2026-05-15", percent="3")
    world.at("2026-05-20 10:00")
    month = SpendMonth.objects.get(status="open")
    sales.act(world.staff, month, "enter-retail", retail="300000")
    world.at("2026-06-02 10:00")
    # 2 x 247.46 and 2,715.14, each 3% up.
    assert fees(service)[-1] == ("2026-06-01", "3306.35")


def test_withdrawn_before_its_day_it_changes_nothing(world, sales, service):
    sales.act(world.staff, sales.reprice("2026-06-01", percent="3"), "withdraw", reason="Slip")
    world.at("2026-06-02 10:00")
    assert fees(service) == [("2026-04-10", "3390.73")]


def test_withdrawn_later_it_is_credited_and_later_changes_stand(world, sales, service):
    lines, repricing = LeasedLines(world), sales.reprice("2026-06-01", percent="3")
    lines.deliver(lines.order("interface", service, interface="v35"), "2026-06-10")
    world.bill("2026-07-01 09:00")
    sales.act(world.staff, repricing, "withdraw", reason="Slip")
    world.bill("2026-08-03 09:00")
    assert fees(service) == [("2026-04-10", "3390.73"), ("2026-06-10", "3390.73")]
    assert (billed(service, "06"), billed(service, "07")) == ("3390.73", "3390.73")
    assert list(faults()) == []


def test_withdrawing_says_where_it_must_stay(world, sales, service):
    repricing = sales.reprice("2026-06-01", percent="3")
    LeasedLines(world).order("termination", service, last_day="2026-06-30")
    world.at("2026-07-02 10:00")
    sales.act(world.staff, repricing, "withdraw", reason="Slip")
    assert world.sentences(repricing)[-1].endswith(f"for good: {service}.")


def test_it_does_not_reach_a_new_owner(world, sales, service):
    lines, heir = LeasedLines(world), world.rival_agreement
    sales.reprice("2026-06-01", percent="3")
    lines.act(world.rival, lines.offer_transfer([service], heir, "2026-05-15"), "accept")
    world.at("2026-05-15 10:00")
    world.at("2026-06-02 10:00")
    assert fees(service) == [("2026-04-10", "3390.73"), ("2026-05-15", "3390.73")]


def test_a_great_cut_is_for_an_admin(world, sales, service):
    Provider.objects.update(approval_above=10)
    body = sales.repricing("2026-06-01", percent="-11")
    assert "for an admin" in sales.refused("repricings", **body)
    sales.made("repricings", world.admin, **body)


def test_the_page_sends_only_what_was_previewed(world, sales, service):
    browser, typed = world.browser(world.staff), sales.repricing("2026-06-01", percent="3")
    typed["method"] = "percent"
    shown = browser.post("/repricings/new/", typed)
    assert "€3,492.45" in page_text(shown)
    confirmed = typed | {"previewed": shown.context["previewed"]}
    assert browser.post("/repricings/new/", confirmed | {"percent": "30"}).status_code == 200
    assert not Repricing.objects.exists()
    assert browser.post("/repricings/new/", confirmed).status_code == 302
    assert browser.post("/repricings/new/", confirmed).status_code == 200
    assert Repricing.objects.count() == 1
