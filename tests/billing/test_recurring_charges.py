from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction

from tests.support.leased_lines import LeasedLines
from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.sellers import sell_in
from trunkline.accounts.access import SYSTEM
from trunkline.billing.last_days import count_outliving
from trunkline.billing.models import Adjustment, Line
from trunkline.billing.verifying.operations import faults
from trunkline.orders.services.operations import end_service


@prepared
def service(world):
    return world.service("2026-04-10")


def attempt(world, **terms):
    body = {"agreement": world.agreement.pk, "kind": "monthly", "description": "Router"}
    body |= {"amount": "30.00", "first_day": "2026-04-21", "reason": "Asked for", **terms}
    return world.api(world.staff).post("/api/v1/adjustments/", body, format="json")


def add(world, **terms):
    response = attempt(world, **terms)
    assert response.status_code == 201, response.json()
    return Adjustment.objects.get(reference=response.json()["reference"])


def billed(world, charge, day):
    """The amounts of its lines in that day's run. The books must then be in order."""
    documents = world.bill(f"{day} 09:00")
    assert list(faults()) == []
    lines = Line.objects.filter(document__in=documents, item_reference=charge.reference)
    return sorted(str(amount) for amount in lines.values_list("amount", flat=True))


def set_last_day(world, day):
    world.agreement.ends_on = day
    world.agreement.save_as(world.admin)
    world.work()


def test_a_monthly_charge_is_pro_rata_at_both_ends(world):
    charge = add(world, last_day="2026-06-15")
    # 10 of April's 30 days; then all of May, and 15 of June's 30.
    assert billed(world, charge, "2026-05-03") == ["10.00"]
    assert billed(world, charge, "2026-08-03") == ["15.00", "30.00"]
    assert world.sentences(charge) == [
        "Monthly charge: €30.00 a month from 21 Apr 2026 to 15 Jun 2026."
    ]


def test_it_is_billed_in_advance_where_the_agreement_says_so(world):
    world.change_agreement(fee_timing="advance")
    assert billed(world, add(world, first_day="2026-04-01"), "2026-04-03") == ["30.00"]


def test_it_is_ended_corrected_and_withdrawn_after_it_was_billed(world, books):
    charge = add(world)
    books.fee("500.00", "2026-04-01")
    assert billed(world, charge, "2026-06-03") == ["10.00", "30.00"]
    books.act(world.staff, charge, "end", last_day="2026-04-25", reason="Returned")
    assert billed(world, charge, "2026-06-04") == ["-30.00", "-5.00"]
    terms = {"amount": "60.00", "first_day": "2026-04-16", "last_day": None}
    books.act(world.staff, charge, "correct", **terms, reason="Mistyped")
    # The 5.00 goes. Half of April at 60.00 comes, and May.
    assert billed(world, charge, "2026-06-05") == ["-5.00", "30.00", "60.00"]
    assert world.sentences(charge)[-1] == (
        "Corrected. It was: Router, €30.00 a month from 21 Apr 2026 to 25 Apr 2026."
        " It is: Router, €60.00 a month from 16 Apr 2026."
    )
    books.act(world.staff, charge, "withdraw", reason="Never agreed")
    assert billed(world, charge, "2026-07-03") == ["-30.00", "-60.00"]


def test_it_outlasts_a_change_of_its_service_and_is_no_part_of_its_price(world, service):
    charge, lines = add(world, item_reference=service.reference.lower()), LeasedLines(world)
    base = service.latest_version.penalty_base
    lines.deliver(lines.order("interface", service, interface="v35"), "2026-05-20")
    assert billed(world, charge, "2026-07-03") == ["10.00", "30.00", "30.00"]
    assert (world.settled(service).monthly, service.latest_version.penalty_base) == (
        Decimal("3390.73"),
        base,
    )
    heading = Line.objects.filter(item_reference=charge.reference).first().heading
    assert str(heading) == f"Monthly charge for {service}"
    page = page_text(world.browser(world.viewer).get(service.get_absolute_url()))
    assert "€30.00 a month from 21 Apr 2026" in page
    assert "Add a recurring charge" not in page


def test_it_ends_with_its_service_also_when_that_is_back_dated(world, service):
    charge = add(world, item_reference=service.reference)
    unbegun = add(world, item_reference=service.reference, first_day="2026-05-01")
    assert billed(world, charge, "2026-06-03") == ["10.00", "30.00"]
    with transaction.atomic():
        end_service(actor=SYSTEM, service=service, last_day=date(2026, 4, 26), order_reference="")
    assert billed(world, charge, "2026-07-03") == ["-30.00", "-4.00"]
    assert world.sentences(charge)[-1] == "It ends with its service or agreement, on 26 Apr 2026."
    theirs = Line.objects.filter(item_reference=unbegun.reference)
    assert sorted(line.amount for line in theirs) == [-30, 30]


def test_it_stays_with_the_former_owner_at_a_takeover(world, service):
    charge, lines = add(world, item_reference=service.reference), LeasedLines(world)
    transfer = lines.offer_transfer([service], world.rival_agreement, "2026-06-16")
    lines.act(world.rival, transfer, "accept")
    assert billed(world, charge, "2026-08-03") == ["10.00", "15.00", "30.00"]
    assert "Router" not in page_text(world.browser(world.rival).get(service.get_absolute_url()))
    refused = attempt(world, item_reference=service.reference, first_day="2026-06-16")
    assert "Choose a day from 10 Apr 2026 to 15 Jun 2026" in str(refused.json())


def test_it_follows_the_agreements_last_day(world):
    charge = add(world)
    set_last_day(world, date(2026, 4, 25))
    assert count_outliving(world.agreement) == 0
    assert billed(world, charge, "2026-06-03") == ["5.00"]
    set_last_day(world, None)
    assert billed(world, charge, "2026-06-04") == ["30.00", "5.00"]


def test_a_yearly_charge_is_owed_as_each_year_begins_and_credited_for_days_unused(world, books):
    charge = add(world, kind="yearly", amount="366.00")
    books.fee("500.00", "2026-04-01")
    assert billed(world, charge, "2026-04-30") == []
    assert billed(world, charge, "2026-05-03") == ["366.00"]
    assert billed(world, charge, "2027-04-03") == []
    world.set_clock("2027-04-21 00:00")
    # Its job has yet to run, which is no fault of the books.
    assert list(faults()) == []
    assert billed(world, charge, "2027-05-03") == ["366.00"]
    line = Line.objects.filter(item_reference=charge.reference).latest("pk")
    assert str(line.description) == "Router, from 21 Apr 2027 to 20 Apr 2028"
    # That year has 366 days, of which 10 are used.
    books.act(world.staff, charge, "end", last_day="2027-04-30", reason="Returned")
    assert billed(world, charge, "2027-06-03") == ["-356.00"]
    books.act(world.staff, charge, "correct", first_day="2026-05-01", reason="Came later")
    assert billed(world, charge, "2028-06-03") == ["-10.00", "-366.00", "366.00"]


@pytest.mark.parametrize(
    ("country", "currency", "monthly", "yearly"),
    [("JP", "JPY", "333", "27"), ("KW", "KWD", "333.333", "27.397")],
)
def test_a_part_is_rounded_to_the_currencys_smallest_unit(
    world, monkeypatch, country, currency, monthly, yearly
):
    sell_in(world, monkeypatch, country, currency, rate=5)
    for kind in ("monthly", "yearly"):
        add(world, kind=kind, amount="1000", last_day="2026-04-30")
    (invoice,) = world.bill("2026-05-03 09:00")
    # 1,000 x 10 / 30, and 1,000 x 10 / 365.
    assert [line.amount for line in invoice.lines.all()] == [Decimal(monthly), Decimal(yearly)]


def test_a_percentage_off_all_fees_covers_it(world):
    add(world)
    discount = add(world, kind="percentage", amount=None, percent="10")
    assert billed(world, discount, "2026-05-03") == ["-1.00"]


@pytest.mark.parametrize(
    ("terms", "field"),
    [
        ({"amount": None}, "amount"),
        ({"amount": "0.005"}, "amount"),
        ({"percent": "5"}, "percent"),
        ({"last_day": "2026-04-20"}, "last_day"),
        ({"first_day": "2062-04-21"}, "first_day"),
        ({"item_reference": "SRV-0"}, "item_reference"),
        ({"item_reference": "SRV-2026-00001", "first_day": "2026-04-09"}, "first_day"),
    ],
)
def test_terms_that_cannot_be_are_refused(world, service, terms, field):
    assert list(attempt(world, **terms).json()["error"]["fields"]) == [field]
    assert not Adjustment.objects.exists()


def test_another_customers_service_cannot_be_named(world, service):
    theirs = {"agreement": world.rival_agreement.pk, "item_reference": service.reference}
    assert "No service of this agreement" in str(attempt(world, **theirs).json())
