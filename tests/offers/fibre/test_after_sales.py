from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.support.prepared import prepared
from tests.support.reading import page_text
from tests.support.world import rome
from trunkline.core.errors import NotOffered
from trunkline.sla.availability.queries import AvailabilitySoFar
from trunkline.sla.models import Penalty


def owed(kind):
    return list(Penalty.objects.filter(kind=kind).order_by("pk").values_list("amount", flat=True))


@prepared
def plus_line(fibre, trunk):
    return fibre.line(trunk, "2026-04-01", sla_plus=True, svlan=5)


def test_the_gtr_runs_on_the_lines_own_calendar(world, line, plus_line):
    saturday = "2026-04-18 16:00"
    due = [world.report(each, saturday).due_at for each in (line, plus_line)]
    assert due == [rome("2026-04-20 10:00"), rome("2026-04-18 20:00")]


def test_waiting_for_the_customer_is_not_counted(world, fibre, line):
    ticket = world.report(line, "2026-04-20 08:00")
    world.at("2026-04-20 09:00")
    fibre.act(world.staff, ticket, "stop-clock", reason="waiting", note="Locked")
    world.at("2026-04-20 12:00")
    fibre.act(world.staff, ticket, "restart-clock")
    world.restore(ticket, "2026-04-20 17:00", "ret")
    # Six hours are still in the band of 25%.
    assert owed("repair") == [70]


def test_a_years_penalties_stop_at_one_monthly_fee(world, line):
    world.fault(line, "2026-04-20 08:00", "2026-04-20 15:00", "ret")
    world.fault(line, "2026-05-11 08:00", "2026-05-11 17:00", "ret")
    world.at("2027-01-01 00:00")
    # 50% and 100% of 280, then 8% of 3,360 for 16 hours, under a cap of 280.
    assert (owed("repair"), sum(owed("availability"))) == ([140, 140], 0)


def test_availability_is_settled_by_calendar_year(world, plus_line):
    for day in ("04-20", "05-11", "06-08"):
        world.fault(plus_line, f"2026-{day} 01:00", f"2026-{day} 05:00", "ret")
    world.at("2027-01-01 00:00")
    # 12 of 8,760 hours leave 99.863%: 3% of 12 x 330.
    assert owed("availability") == [Decimal("118.80")]


def test_a_months_stt_are_charged_beyond_a_fifth(world, fibre, line):
    for day, cause in enumerate(["stt_remote"] * 3 + ["stt_on_site", "err"], 13):
        world.fault(line, f"2026-04-{day} 09:00", f"2026-04-{day} 10:00", cause)
    # One of five is free: 2 x 70 + 300.
    assert fibre.invoice("2026-05-04 09:00") == [280, 280, 440, 2000, 2500]


def test_a_wasted_repair_visit_costs_300_and_stops_the_clock(world, fibre, line):
    ticket = world.report(line, "2026-04-20 08:00")
    charged = fibre.charges(line)
    world.at("2026-04-20 11:00")
    dialog = world.browser(world.staff).get(f"{ticket.get_absolute_url()}wasted-visit/")
    assert "€300.00" in page_text(dialog)
    visit = {"came_at": "2026-04-20T10:00", "note": "Nobody there"}
    fibre.act(world.staff, ticket, "wasted-visit", **visit)
    assert "recorded already" in fibre.refusal(world.staff, ticket, "wasted-visit", **visit)
    world.at("2026-04-20 15:00")
    fibre.act(world.staff, ticket, "wasted-visit", **visit | {"came_at": "2026-04-20T14:00"})
    fibre.act(world.staff, ticket, "restart-clock")
    # Two of the four hours had run at 10:00.
    assert ticket.due_at == rome("2026-04-20 17:00")
    assert fibre.charges(line) == [*charged, 300, 300]


def test_a_wasted_visit_is_not_charged_once_its_stop_is_withdrawn(world, fibre, line):
    ticket = world.report(line, "2026-04-20 08:00")
    world.at("2026-04-20 11:00")
    fibre.act(world.staff, ticket, "wasted-visit", came_at="2026-04-20T10:00", note="Closed")
    review = {"stop": ticket.stops.get().pk, "decision": "withdrawn", "reason": "Wrong door"}
    fibre.act(world.staff, ticket, "review-stop", **review)
    assert fibre.charges(line) == [2000, 300, -300]


class TestPlannedWorks:
    @pytest.mark.parametrize(
        ("start", "end"),
        [
            ("2026-04-27 01:00", "2026-04-27 02:00"),  # The night from Sunday to Monday.
            ("2026-04-25 01:00", "2026-04-25 02:00"),  # From Friday to Saturday.
            ("2026-04-28 23:30", "2026-04-29 02:00"),
            ("2026-04-28 05:00", "2026-04-28 06:01"),
        ],
    )
    def test_an_interruption_outside_the_night_window_needs_confirming(
        self, fibre, line, start, end
    ):
        with pytest.raises(NotOffered, match="00:00 to 06:00 from Tuesday to Friday"):
            fibre.announce_works(line, start, end)
        assert fibre.announce_works(line, start, end, outside_window=True).is_ahead
        assert fibre.announce_works(line, start, end, interrupts=False).is_ahead

    def test_the_window_is_open_on_a_friday_that_is_a_holiday(self, fibre, line):
        assert fibre.announce_works(line, "2026-05-01 00:00", "2026-05-01 06:00").is_ahead

    @pytest.mark.parametrize(("interrupts", "first_day"), [(True, 22), (False, 13)])
    def test_they_need_21_or_12_days_of_notice(self, fibre, line, interrupts, first_day):
        def announce(day):
            return fibre.announce_works(
                line, f"2026-04-{day} 01:00", f"2026-04-{day} 02:00", interrupts=interrupts
            )

        with pytest.raises(NotOffered, match="starts_at"):
            announce(first_day - 1)
        assert announce(first_day).is_ahead

    @pytest.mark.parametrize(("is_called_off", "hours"), [(False, 2), (True, 7)])
    def test_their_hours_are_neither_counted_nor_downtime(
        self, world, fibre, plus_line, is_called_off, hours
    ):
        works = fibre.announce_works(plus_line, "2026-04-28 00:00", "2026-04-28 05:00")
        if is_called_off:
            fibre.act(world.staff, works, "call-off", reason="No parts")
        ticket = world.fault(plus_line, "2026-04-27 23:00", "2026-04-28 06:00", "ret")
        downtime = AvailabilitySoFar.on(plus_line, date(2026, 4, 28)).availability.downtime
        assert ticket.counted == downtime == timedelta(hours=hours)

    def test_a_customer_gets_one_mail_for_all_their_lines(self, world, line, plus_line):
        form = {
            "services": [line.reference, plus_line.reference],
            "starts_at": "2026-04-28T00:00",
            "ends_at": "2026-04-28T02:00",
            "interrupts": "on",
            "reason": "A new switch",
            "contact": "Front office",
        }
        assert world.browser(world.staff).post("/works/new/", form).status_code == 302
        (mail,) = world.mails("A new switch")
        assert all(
            words in mail.body for words in (*form["services"], "Front office", "interrupted")
        )
