"""The deadline sweep, with nothing due and with 100 quotes running out."""

from collections.abc import Iterator
from datetime import timedelta

from benchmarks.carrier.figures import Figure
from benchmarks.carrier.timing import median, timed
from trunkline.activity.models import Job
from trunkline.activity.tasks import sweep
from trunkline.core import clock
from trunkline.orders.models import Order, Status

DUE = 100
ROUNDS = 21
# Against the same at the smallest size.
LIMIT = 1.5


def measure_sweep() -> Iterator[Figure]:
    idle = median([timed(sweep) for _round in range(ROUNDS)])
    waiting = f"{Job.objects.count():,} alarms set"
    yield Figure("Sweep, nothing due", idle.milliseconds, "ms", None, LIMIT, waiting)
    references = list(
        Order.objects.filter(status=Status.QUOTED).values_list("reference", flat=True)[:DUE]
    )
    quotes = Order.objects.filter(reference__in=references)
    quotes.update(valid_until=clock.now().date() - timedelta(days=2))
    Job.objects.filter(key__in=[f"{each}:expiry" for each in references]).update(due_at=clock.now())
    busy = timed(sweep)
    if quotes.exclude(status=Status.EXPIRED).exists():
        raise SystemExit("The sweep left quotes unexpired.")
    yield Figure(
        f"Sweep, {len(references)} due", busy.milliseconds, "ms", None, LIMIT, busy.profile
    )
