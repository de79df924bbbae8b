from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from trunkline.core import formatting
from trunkline.core.money import ZERO
from trunkline.usage.meters.measuring import standing_samples
from trunkline.usage.meters.models import MeteredMonth, titled
from trunkline.web.charts import BLUE, ORANGE, BarChart, Curve, LineChart, Series

HOUR = timedelta(hours=1)


def use_by_month(months: Sequence[MeteredMonth]) -> BarChart | None:
    """Of one meter, given newest first."""
    if all(month.quantity is None for month in months):
        return None
    return BarChart(
        titled(months[0].label, months[0].unit),
        [formatting.short_month(month.month) for month in reversed(months)],
        [Series("", BLUE, [month.quantity or ZERO for month in reversed(months)])],
    )


def traffic_in(month: MeteredMonth) -> LineChart | None:
    """The highest rates of each hour."""
    if not month.sample_count:
        return None
    whole = month.agreement.offer.region.whole_days(month.days)
    hours = 24 * month.days.days
    peaks: list[list[Decimal | None]] = [[None] * hours, [None] * hours]
    for samples in standing_samples(month.service_id, month.meter, month.days).values():
        for at, sample in samples.items():
            hour = min((datetime.fromisoformat(at) - whole.start) // HOUR, hours - 1)
            for direction, rate in zip(peaks, sample, strict=True):
                direction[hour] = max(direction[hour] or ZERO, rate)
    title = _("%(meter)s, %(month)s: each hour's highest")
    return LineChart(
        title % {"meter": titled(month.label, month.unit), "month": formatting.month(month.month)},
        [str(day) for day in range(month.first_day.day, month.last_day.day + 1)],
        [Curve(_("Inbound"), BLUE, peaks[0]), Curve(_("Outbound"), ORANGE, peaks[1])],
    )
