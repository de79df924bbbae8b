from datetime import datetime, timedelta

import pytest

from tests.support.importing import Sent, imported
from trunkline.usage.meters.measuring import ALL_DAYS, standing_samples
from trunkline.usage.models import MeterReading


def readings(metered, *rows, header="service,meter,day,value"):
    return "\n".join([header, *(f"{metered.service},{row}" for row in rows)])


def samples(metered, *rows, header="service,time,in,out"):
    return readings(metered, *rows, header=header)


def instants(metered):
    by_day = standing_samples(metered.service.pk, "traffic", ALL_DAYS)
    return [at for of_day in by_day.values() for at in of_day]


def test_readings_are_previewed_then_imported_and_the_same_file_changes_nothing(metered):
    world = metered.world
    content = readings(metered, "Power,April 2026,300", "water,30/04/2026,9", "WATER,2026-04-09,5")
    sent = Sent(world, "readings", content)
    assert (sent.counts, MeterReading.objects.count()) == ((3, 0, 0), 0)
    sent.step("confirm")
    # 210 x 0.25 + 90 x 0.40, and (9 - 5) x 2.00.
    assert [str(metered.month(each).amount) for each in ("power", "water")] == ["88.50", "8.00"]
    again = Sent(world, "readings", content)
    assert (again.status, again.counts) == ("unneeded", (0, 0, 3))


def test_a_file_may_correct_several_of_a_counters_readings_at_once(metered):
    world = metered.world
    imported(world, "readings", readings(metered, "water,2026-04-09,5", "water,2026-04-30,9"))
    content = readings(metered, "water,2026-04-09,50", "water,2026-04-30,90")
    assert imported(world, "readings", content, name="right.csv").counts == (0, 2, 0)
    assert (metered.month("water").amount, MeterReading.objects.last().reason) == (80, "right.csv")


def test_every_bad_reading_is_named_and_nothing_is_imported(metered):
    rows = [
        "power,2026-04,1",
        "power,2026-04-12,2",
        "gas,2026-04-30,1",
        "power,2026-13,1",
        "power,2027-01,1",
        "water,2026-04-20,9",
        "water,2026-04-21,8",
    ]
    sent = Sent(metered.world, "readings", readings(metered, *rows) + "\nSRV-0,power,2026-04,1")
    assert list(sent.problems) == [
        *((3, "day"), (4, "meter"), (5, "day"), (6, "day")),
        *((7, "value"), (8, "value"), (9, "service")),
    ]
    assert not MeterReading.objects.exists()


def test_another_providers_file_does_not_reach_the_service(metered):
    world, content = metered.world, readings(metered, "power,2026-04,1")
    sent = Sent(world, "readings", content, provider=world.other_provider.pk)
    assert sent.problems == {(2, "service"): "The provider has no such service."}


@pytest.mark.parametrize(
    "time",
    [
        "2026-04-20 14:05",
        "2026-04-20T12:05:00Z",
        "2026-04-20 13:05:00+01:00",
        "20/04/2026 14:05",
        "4/20/2026 2:05 PM",
        "20.04.2026 14:04:59.9996",
        "1776686700",
        "1776686700000",
    ],
)
def test_a_time_as_tools_write_it(metered, time):
    imported(metered.world, "samples", samples(metered, f"{time},1,2"))
    assert instants(metered) == ["2026-04-20T12:05:00Z"]


def test_a_header_may_say_utc_and_must_not_name_another_unit(metered):
    world, row = metered.world, "2026-04-20 12:05,1,2"
    wrong = Sent(world, "samples", samples(metered, row, header="service,time,In (bps),out"))
    assert "The meter counts in Mbit/s" in wrong.problems[2, "In (bps)"]
    header = "service,Time (UTC),In (Mbps),Out [Mb/s]"
    imported(world, "samples", samples(metered, row, header=header))
    assert instants(metered) == ["2026-04-20T12:05:00Z"]


def test_the_hour_that_repeats_is_kept_twice_and_the_one_that_is_skipped_is_refused(metered):
    world = metered.world
    world.at("2027-04-01 09:00")
    content = samples(metered, "2026-10-25 02:30,1,1", "2026-10-25 02:30,2,2")
    imported(world, "samples", content)
    assert instants(metered) == ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z"]
    assert Sent(world, "samples", content).counts == (0, 0, 2)
    skipped = Sent(world, "samples", samples(metered, "2027-03-28 02:30,1,1"))
    assert "The clocks skipped this time" in skipped.problems[2, "time"]


def test_failed_polls_are_left_out_and_half_a_sample_is_refused(metered):
    world, rows = metered.world, ["2026-04-20 10:00,NaN,NaN", "2026-04-20 10:05,1.5e2,2"]
    sent = imported(world, "samples", samples(metered, *rows))
    assert (sent.counts, metered.month("traffic").amount) == ((1, 0, 0), 150)
    assert "Rows without rates are left out: 1." in str(sent.report["warnings"])
    bad = ["2026-04-20 10:10,1,", "2026-04-20,1,1", "2026-04-20 25:00,1,1"]
    problems = Sent(world, "samples", samples(metered, *bad)).problems
    assert list(problems) == [(2, "out"), (3, "time"), (4, "time")]


def test_a_month_of_samples_twice(metered):
    world = metered.world
    world.at("2026-06-01 09:00")
    times = (datetime(2026, 5, 1) + timedelta(minutes=5 * n) for n in range(8928))
    content = samples(metered, *(f"{time},{n % 700}.5,3" for n, time in enumerate(times)))
    assert imported(world, "samples", content).counts == (8928, 0, 0)
    assert str(metered.month("traffic", "2026-05").amount) == "699.50"
    assert Sent(world, "samples", content).counts == (0, 0, 8928)
