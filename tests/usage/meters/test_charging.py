from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from tests.support.leased_lines import LeasedLines
from tests.support.meters import ThreeMeters
from trunkline.accounts.access import SYSTEM
from trunkline.billing.models import Charge, Difference, Line
from trunkline.billing.verifying.operations import faults
from trunkline.core.errors import InvalidInput
from trunkline.orders.corrections.orders import correct_delivery
from trunkline.orders.services.operations import end_service
from trunkline.usage.meters.operations import record_reading, record_samples, withdraw_readings
from trunkline.usage.models import MeteredMonth, MeterReading


def withdraw(metered, meter, first, last):
    withdraw_readings(
        actor=metered.world.staff,
        service=metered.service,
        meter=meter,
        first_day=date.fromisoformat(first),
        last_day=date.fromisoformat(last),
        reason="Another rack's",
    )


def end(metered, last_day):
    with transaction.atomic():
        end_service(
            actor=SYSTEM,
            service=metered.service,
            last_day=date.fromisoformat(last_day),
            order_reference="",
        )
    metered.world.work()


def test_a_months_quantity_is_billed_after_it_for_its_days(metered):
    metered.read("power", "2026-04-01", "300")
    # 21 days give 210 kWh: 210 x 0.25 = 52.50, and 90 x 0.40 = 36.00.
    assert metered.bill("2026-05-03 09:00") == [("within", "52.50"), ("beyond", "36.00")]
    line = Line.objects.filter(charge__stream="usage").first()
    assert (line.period, str(line.steps[0])) == ("10–30 Apr 2026", "Measured: 300 kWh.")
    assert metered.month("power").status == "settled"
    assert metered.bill("2026-06-03 09:00") == []


def test_a_months_quantity_stays_when_its_delivery_is_corrected(metered):
    metered.read("power", "2026-04-01", "300")
    order, staff = metered.service.order_items.get().order, metered.world.staff
    correct_delivery(actor=staff, order=order, delivered_on=date(2026, 4, 21), reason="Mistyped")
    metered.service.refresh_from_db()
    # 10 days give 100 kWh: 100 x 0.25 = 25.00, and 200 x 0.40 = 80.00.
    assert sum(Decimal(amount) for _, amount in metered.bill("2026-05-03 09:00")) == 105
    with pytest.raises(InvalidInput, match="300 kWh is recorded already"):
        metered.read("power", "2026-04-25", "200")
    withdraw(metered, "power", "2026-04-25", "2026-04-25")
    assert metered.month("power").amount == 0


def test_a_running_month_is_charged_when_it_ends_and_flagged_as_read_early(metered):
    metered.read("power", "2026-05-31", "100")
    assert (metered.month("power", "2026-05").status, list(faults())) == ("running", [])
    assert not Charge.objects.filter(stream="usage")
    metered.world.set_clock("2026-06-01 00:00")
    # Its job has yet to run, which is no fault of the books.
    assert list(faults()) == []
    assert metered.bill("2026-06-01 00:01") == [("within", "25.00")]
    assert metered.month("power", "2026-05").status == "incomplete"


def test_a_late_reading_a_correction_and_a_withdrawal_each_yield_the_difference(metered):
    assert metered.bill("2026-05-03 09:00") == []
    assert metered.month("power").status == "missing"
    metered.read("power", "2026-04-30", "300")
    assert metered.bill("2026-06-03 09:00") == [("within", "52.50"), ("beyond", "36.00")]
    with pytest.raises(InvalidInput, match="reason: 300 kWh is recorded already"):
        metered.read("power", "2026-04-15", "200")
    metered.read("power", "2026-04-15", "200", "Misread")
    # 200 x 0.25 = 50.00, and nothing lies beyond the allowance.
    assert sorted(metered.bill("2026-07-03 09:00")) == [("beyond", "-36.00"), ("within", "-2.50")]
    withdraw(metered, "power", "2026-04-20", "2026-04-20")
    assert metered.bill("2026-08-03 09:00") == [("within", "-50.00")]
    assert metered.month("power").status == "missing"
    rows = MeterReading.objects.values_list("value", "reason", "recorded_by__username")
    assert list(rows) == [
        (300, "", "staff"),
        (200, "Misread", "staff"),
        (None, "Another rack's", "staff"),
    ]
    assert (
        "Power: 200 kWh from 10 Apr 2026 to 30 Apr 2026. This corrects 300 kWh."
        in metered.world.sentences(metered.service)
    )


@pytest.mark.both_databases
def test_a_reading_is_kept_once_and_never_changes(metered):
    for day in ("2026-04-30", "2026-04-12"):
        metered.read("power", day, "300.0")
    assert MeterReading.objects.count() == 1
    with pytest.raises(IntegrityError), transaction.atomic():
        MeterReading.objects.update(value=1)


def test_a_counters_month_runs_from_the_last_months_closing_reading(metered):
    metered.world.at("2026-07-02 09:00")
    for day, value in (("2026-04-09", 100), ("2026-04-30", 130), ("2026-06-30", 200)):
        metered.read("water", day, value)
    # (130 - 100) x 2.00. Without May's reading, neither May nor June is known.
    assert metered.bill("2026-07-03 09:00") == [("water", "60.00")]
    months = [metered.month("water", f"2026-0{number}").status for number in (4, 5, 6)]
    assert months == ["settled", "missing", "missing"]
    metered.read("water", "2026-05-28", "150.5")
    # 20.5 x 2.00, and 49.5 x 2.00.
    assert metered.bill("2026-08-03 09:00") == [("water", "41.00"), ("water", "99.00")]
    assert metered.month("water", "2026-05").status == "incomplete"


def test_a_new_counter_may_be_read_first_on_its_first_day(metered):
    metered.read("water", "2026-04-10", 7)
    assert metered.month("water").status == "missing"
    metered.read("water", "2026-04-30", 10)
    assert (metered.month("water").status, metered.month("water").amount) == ("settled", 6)


@pytest.mark.parametrize(
    ("meter", "day", "value", "message"),
    [
        ("power", "2026-03-31", "1", "day: Choose a day from 1 Apr 2026 to 31 May 2026"),
        ("power", "2026-06-01", "1", "day: Choose a day"),
        ("water", "2026-05-03", "60", "day: Choose a day from 9 Apr 2026 to 2 May 2026"),
        ("water", "2026-04-21", "49", "value: A counter only rises, and it stood at 50 m³ on 20"),
        ("water", "2026-04-19", "51", "value: A counter only rises"),
        ("power", "2026-04-30", "-1", "value: This cannot be negative"),
        ("power", "2026-04-30", "NaN", "value: This is not a number"),
        ("power", "2026-04-30", "1e12", "value: This number is too large"),
        ("power", "2026-04-30", "0.0000001", "value: Give at most 6 decimals"),
        ("traffic", "2026-04-30", "1", "meter: Write one of: power, water"),
        ("", "2026-04-30", "1", "meter: Write one of"),
    ],
)
def test_a_reading_that_cannot_be_is_refused(metered, meter, day, value, message):
    metered.read("water", "2026-04-20", 50)
    with pytest.raises(InvalidInput, match=message):
        metered.read(meter, day, value)
    assert MeterReading.objects.count() == 1


@pytest.mark.parametrize("who", ["orderer", "other_staff"])
def test_only_the_providers_staff_record(metered, who):
    given = {"actor": getattr(metered.world, who), "service": metered.service}
    with pytest.raises(PermissionDenied):
        record_reading(**given, meter="power", day=date(2026, 4, 30), value=Decimal(1))
    with pytest.raises(PermissionDenied):
        record_samples(**given, meter="traffic", samples=[])


def test_samples_count_in_the_local_month_and_a_later_one_corrects(metered):
    # 22:00 UTC is midnight in Rome, so the second is May's.
    both = [("2026-04-30 21:55+00:00", "80.5", 3), ("2026-04-30 22:00+00:00", 900, 3)]
    assert metered.sample(*both) == {"added": 2}
    assert metered.bill("2026-05-03 09:00") == [("peak", "80.50")]
    assert metered.month("traffic").status == "incomplete"
    assert metered.sample(*both) == {"unchanged": 2}
    assert metered.sample(("2026-04-30 23:55", 1, 70)) == {"changed": 1}
    assert metered.bill("2026-06-03 09:00") == [("peak", "-10.50"), ("peak", "900.00")]
    withdraw(metered, "traffic", "2026-05-01", "2026-05-31")
    metered.sample(("2026-05-01 08:00", 5, 6))
    assert metered.bill("2026-07-03 09:00") == [("peak", "-900.00"), ("peak", "6.00")]


def test_a_whole_month_of_samples_takes_a_row_and_a_query_for_each_day(
    metered, django_assert_max_num_queries
):
    metered.world.at("2026-06-01 09:00")
    times = [datetime(2026, 5, 1) + timedelta(minutes=5 * n) for n in range(8928)]
    with django_assert_max_num_queries(31 + 60):
        metered.sample(*((str(time), n % 500, 1) for n, time in enumerate(times)))
    may = metered.month("traffic", "2026-05")
    assert (may.status, may.sample_count, may.amount) == ("settled", 8928, 499)
    assert MeterReading.objects.count() == 31


def test_a_poller_makes_one_entry_a_day(metered):
    for minute in ("00", "05", "10"):
        metered.sample((f"2026-05-02 08:{minute}", 1, 1))
    assert sum("samples" in each for each in metered.world.sentences(metered.service)) == 1
    assert metered.month("traffic", "2026-05").sample_count == 3


@pytest.mark.parametrize(
    ("sample", "message"),
    [
        (("2026-05-02 09:05", 1, 1), "samples.1.time: This time is still to come"),
        (("2026-04-09 23:55", 1, 1), "samples.1.time: Choose a day from 10 Apr 2026"),
        (("2026-04-20 10:00", 1, 2), "samples.1.time: This time is given twice"),
        (("2026-04-20 10:05", 1, -2), "samples.1.outbound: This cannot be negative"),
        (("0001-01-01 00:00", 1, 2), "samples.1.time: Check the year"),
    ],
)
def test_one_bad_sample_refuses_all(metered, sample, message):
    with pytest.raises(InvalidInput, match=message):
        metered.sample(("2026-04-20 10:00", 1, 1), sample)
    assert not MeterReading.objects.exists()


def test_a_day_takes_a_limited_number_of_samples(metered):
    times = [datetime(2026, 4, 20) + timedelta(seconds=n) for n in range(1501)]
    with pytest.raises(InvalidInput, match=r"samples\.1500\.time: A day takes at most 1500"):
        metered.sample(*((str(time), 1, 1) for time in times))


def test_a_back_dated_end_rates_its_month_again_and_takes_later_ones_back(metered):
    metered.world.at("2026-06-02 09:00")
    metered.read("power", "2026-04-30", "200")
    metered.read("power", "2026-05-31", "100")
    metered.sample(("2026-04-12 10:00", 10, 1), ("2026-04-25 10:00", 99, 1))
    metered.bill("2026-06-03 09:00")
    end(metered, "2026-04-19")
    # Ten days allow 100 kWh: 25.00 for 50.00, and 100 x 0.40. May's 25.00 and the peak of 99 go.
    assert sorted(metered.bill("2026-07-03 09:00")) == [
        ("beyond", "40.00"),
        ("peak", "-89.00"),
        ("within", "-25.00"),
        ("within", "-25.00"),
    ]
    later = MeteredMonth.objects.filter(month__gt="2026-04-01")
    assert set(later.values_list("status", flat=True)) == {"void"}


def test_an_ended_service_is_charged_without_waiting_for_the_months_end(metered):
    metered.world.at("2026-05-12 09:00")
    end(metered, "2026-05-10")
    assert metered.month("power", "2026-05").status == "missing"
    metered.read("power", "2026-05-31", "40")
    assert metered.month("power", "2026-05").amount == 10


def test_no_use_after_the_agreements_last_day_is_charged(metered):
    world = metered.world
    world.at("2026-06-02 09:00")
    metered.read("power", "2026-05-31", "100")
    for last_day, amount in ((date(2026, 4, 30), 0), (None, 25)):
        world.agreement.ends_on = last_day
        world.agreement.save_as(world.admin)
        world.work()
        assert metered.month("power", "2026-05").amount == amount


def test_each_owner_pays_and_sees_their_own_days(metered):
    world, lines = metered.world, LeasedLines(metered.world)
    transfer = lines.offer_transfer([metered.service], world.rival_agreement, "2026-07-11")
    lines.act(world.rival, transfer, "accept")
    world.at("2026-08-02 09:00")
    metered.read("power", "2026-07-10", "40")
    metered.read("power", "2026-07-11", "80")
    charged = Charge.objects.filter(stream="usage").values_list("account__payer__name", "amount")
    assert sorted(charged) == [("Buyer", 10), ("Rival", 20)]
    theirs = MeteredMonth.visible_to(world.rival).filter(meter="power")
    assert [month.period for month in theirs] == ["1–31 Aug 2026", "11–31 Jul 2026"]
    assert [each.value for each in MeterReading.visible_to(world.rival)] == [80]


def test_verify_finds_a_charge_that_no_longer_follows_from_the_readings(metered, monkeypatch):
    metered.read("power", "2026-04-30", "100")
    monkeypatch.setattr(ThreeMeters, "charges", lambda *_: [])
    assert len(list(faults())) == 1
    assert (Difference.objects.get().recorded, Difference.objects.get().recomputed) == (25, 0)
