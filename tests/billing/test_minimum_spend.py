"""The rack is delivered on 1 April 2026: 790.00 to set it up, and 672.00 a month."""

from tests.support.own_offers import RACK, OwnCarrier
from tests.support.prepared import prepared
from tests.support.sales import Sales
from trunkline.billing.models import Adjustment
from trunkline.billing.verifying.operations import faults


@prepared
def carrier(world):
    carrier = OwnCarrier(world)
    carrier.sell("colocation")
    return carrier


@prepared
def rack(world, carrier):
    return carrier.service("colocation.rack", RACK, "2026-04-01")


def body(rack, kind, amount, first_day, **more):
    texts = {"description": "Shortfall", "reason": "Frame agreement"}
    return (
        texts
        | {"agreement": rack.agreement_id, "kind": kind, "amount": amount}
        | {"first_day": first_day, **more}
    )


def add(world, rack, *terms, **more):
    made = Sales(world).made("adjustments", **body(rack, *terms, **more))
    return Adjustment.objects.get(reference=made["reference"])


def shortfalls(minimum):
    by_period = {}
    for line in minimum.lines.all():
        by_period[str(line.month)[:7]] = by_period.get(str(line.month)[:7], 0) + line.amount
    return {period: str(amount) for period, amount in by_period.items()}


def test_each_closed_month_bills_its_shortfall_once_with_its_working(world, rack):
    minimum = add(world, rack, "min_monthly", "1000", "2026-04-01")
    world.bill("2026-06-15 09:00")
    assert world.bill("2026-06-30 09:00") == []
    # April has the set-up too: 1,462.00.
    assert shortfalls(minimum) == {"2026-05": "328.00"}
    assert list(map(str, minimum.lines.get().steps)) == [
        "Charged from 1 May 2026 to 31 May 2026: 672.00 in monthly fees and 0.00 in use and other"
        " charges = 672.00.",
        "That is 328.00 short of the minimum of 1,000.00.",
        "Reason: Frame agreement",
    ]


def test_a_part_of_a_month_has_its_part_of_the_minimum(world, rack):
    minimum = add(world, rack, "min_monthly", "1000", "2026-06-16", last_day="2026-07-10")
    world.bill("2026-09-01 09:00")
    # 500.00 - 336.00. In July, 10/31 of 1,000.00 - (176.94 + 39.84).
    assert shortfalls(minimum) == {"2026-06": "164.00", "2026-07": "105.80"}


def test_a_year_is_judged_when_it_is_over(world, rack):
    minimum = add(world, rack, "min_yearly", "10000", "2026-04-01")
    world.bill("2027-03-31 09:00")
    assert shortfalls(minimum) == {}
    world.bill("2027-04-01 09:00")
    # 10,000.00 - 790.00 - 12 x 672.00.
    assert shortfalls(minimum) == {"2026-04": "1146.00"}


def test_a_charge_that_comes_late_takes_the_shortfall_back(world, rack):
    minimum = add(world, rack, "min_monthly", "1000", "2026-05-01", last_day="2026-05-31")
    world.bill("2026-06-01 09:00")
    add(world, rack, "charge", "100", "2026-05-20")
    add(world, rack, "discount", "500", "2026-05-20")
    world.bill("2026-07-01 09:00")
    assert shortfalls(minimum) == {"2026-05": "228.00"}
    assert list(faults()) == []


def test_withdrawing_or_ending_it_credits_what_was_billed(world, rack):
    minimum, sales = add(world, rack, "min_monthly", "1000", "2026-05-01"), Sales(world)
    world.bill("2026-07-01 09:00")
    sales.act(world.staff, minimum, "end", last_day="2026-05-31", reason="Agreed")
    world.bill("2026-08-03 09:00")
    assert shortfalls(minimum) == {"2026-05": "328.00", "2026-06": "0.00"}
    sales.act(world.staff, minimum, "withdraw", reason="Slip")
    world.bill("2026-09-01 09:00")
    assert shortfalls(minimum) == {"2026-05": "0.00", "2026-06": "0.00"}


def test_a_shortfall_that_staff_credit_is_not_billed_again_nor_credited_twice(world, rack):
    minimum, sales = (
        add(world, rack, "min_monthly", "1000", "2026-05-01", last_day="2026-05-31"),
        Sales(world),
    )
    (invoice,) = world.bill("2026-06-01 09:00")
    line = minimum.lines.get()
    sales.act(world.staff, invoice, "credit-lines", lines=[line.position], reason="Goodwill")
    world.bill("2026-07-01 09:00")
    sales.act(world.staff, minimum, "withdraw", reason="Slip")
    world.bill("2026-08-03 09:00")
    assert (shortfalls(minimum), minimum.lines.count()) == ({"2026-05": "0.00"}, 2)


def test_two_minimums_cannot_share_a_day(world, rack):
    first = add(world, rack, "min_monthly", "1000", "2026-05-01", last_day="2026-05-31")
    refusal = Sales(world).refused("adjustments", **body(rack, "min_yearly", "9", "2026-05-31"))
    assert first.reference in refusal
    add(world, rack, "min_yearly", "9", "2026-06-01")
