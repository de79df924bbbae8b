"""The clauses at their edges. The offers' worked cases cover their ordinary use."""

from datetime import date, datetime, timedelta
from decimal import Decimal as D
from zoneinfo import ZoneInfo

import pytest

from trunkline import clauses
from trunkline.clauses import Band, PenaltyShare
from trunkline.core.calendars import Calendar, Region
from trunkline.core.intervals import Interval
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase

PARIS = Region(ZoneInfo("Europe/Paris"), "FR")
TIERS = [Band(10, D(5)), Band(50, D(4)), Band(None, D(3))]


@pytest.mark.parametrize(("count", "amount"), [(10, 50), (11, 44), (50, 200), (51, 153)])
def test_a_whole_quantity_takes_the_price_of_its_tier(count, amount):
    assert clauses.volume_price(count, TIERS, "§1").amount == amount


def test_a_measure_on_a_limit_can_belong_to_the_next_band():
    assert clauses.band_for(10, TIERS, includes_limit=False) == 4


@pytest.mark.parametrize(
    ("share", "days", "amount"),
    [
        # 10% of 243.50, and 2% for each of the 3 days past the fifth.
        (PenaltyShare(once=D(10), each=D(2), after=5), 8, "38.96"),
        # 7 x 50% of 243.50 / 30 = 28.408..., rounded once.
        (PenaltyShare(each=D(50), of_daily_fee=True), 7, "28.41"),
        (PenaltyShare(each=D(10), cap_percent=D(100)), 11, "243.50"),
        (PenaltyShare(each=D(10), cap_percent=D(100), cap_amount=D(200)), 11, "200.00"),
    ],
)
def test_a_penalty_is_a_share_of_the_fee_within_its_caps(share, days, amount):
    penalty = clauses.penalty_of(D("243.50"), share, days, "§5")
    assert (str(penalty.amount), penalty.steps[-1].clause) == (amount, "§5")


def test_each_delay_moves_the_due_date_and_adds_its_step():
    due = clauses.due_after(Phrase("Delivery"), date(2026, 3, 2), 25, "§2")
    # 27 March, then 30% of 25 days rounded up to 8, then 3 days.
    later = due.extended(Phrase("Closed"), D(30), 25, "§3").suspended(3, "§4").suspended(0, "§4")
    assert later.day == date(2026, 4, 7)
    assert [step.clause for step in later.steps] == ["§2", "§3", "§4"]
    assert clauses.days_overdue(later.day, date(2026, 4, 1)) == 0


def test_an_exit_fee_weighs_each_part_of_the_term():
    term, shares = Span(date(2026, 1, 1), date(2027, 12, 31)), [Band(12, D(100)), Band(None, D(25))]
    # Half of November and all December in full, and a quarter of 12 months.
    assert clauses.exit_fee(D(100), term, date(2026, 11, 15), shares, "§6").amount == 450
    assert clauses.exit_fee(D(100), term, term.last, shares, "§6").amount == 0


@pytest.mark.parametrize(
    ("day", "end"), [(date(2027, 1, 30), date(2027, 1, 30)), (date(2027, 1, 31), date(2027, 7, 30))]
)
def test_a_term_renews_on_the_day_after_its_last(day, end):
    assert clauses.renewed_until(day, date(2026, 1, 31), 12, 6) == end


def test_outages_count_once_and_only_within_the_period():
    start = datetime(2026, 5, 31, 22, tzinfo=PARIS.zone)
    outages = [Interval(start, start + timedelta(hours=hours)) for hours in (5, 11)]
    june = Span(date(2026, 6, 1), date(2026, 6, 30))
    # 9 of 720 hours.
    up = clauses.measure_availability(outages, june, Calendar(PARIS), D("99.9"), "§7")
    assert (up.downtime, up.percent) == (timedelta(hours=9), D("98.75"))
