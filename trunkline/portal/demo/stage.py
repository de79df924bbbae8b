"""Plays many stories at once, in the order of time, with the clock moved to each step."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta

from trunkline.activity.jobs import due_jobs, external_subscribers, run_due_jobs
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.portal.demo.cast import ZONE

# A story yields the moment of its next step, and takes that step when it is resumed.
Story = Iterator[datetime]


def at(day: date, hour: int, minute: int = 0) -> datetime:
    return datetime.combine(day, time(hour, minute), ZONE)


def days_later(days: int, hour: int = 10) -> datetime:
    """In office hours on a weekday, that many days from the story's present."""
    day = clock.today(ZONE) + timedelta(days=days)
    day += timedelta(days={5: 2, 6: 1}.get(day.weekday(), 0))
    return at(day, hour, day.toordinal() * 17 % 60)


def play(
    stories: Iterable[Story], until: datetime, reached: Callable[[datetime], None] | None = None
) -> None:
    """Steps that would come after `until` are not taken, which leaves work in progress."""
    waiting = [(next(story), number, story) for number, story in enumerate(stories)]
    heapq.heapify(waiting)
    while waiting and waiting[0][0] <= until:
        moment, number, story = heapq.heappop(waiting)
        if reached:
            reached(moment)
        _ring_alarms(moment, present=until)
        with clock.stopped_at(moment):
            if following := next(story, None):
                heapq.heappush(waiting, (max(following, moment), number, story))
    _ring_alarms(until, present=until)


def _ring_alarms(until: datetime, present: datetime) -> None:
    """Run each job when it fell due, as a worker would have, but no alarm more than twice."""
    rung: set[str] = set()
    while True:
        # Mail about the past is not sent. PDFs are rendered when someone opens them.
        Job.objects.filter(subscriber__in=external_subscribers()).delete()
        with clock.stopped_at(until):
            job = due_jobs().first()
        if job is None:
            return
        if job.last_error:
            raise RuntimeError(f"The demo could not run {job}: {job.last_error}")
        # A forecast that has aged is made again each day, and only today's is ever seen.
        if job.key.endswith(":forecast") and job.due_at < present:
            Job.objects.filter(pk=job.pk).update(due_at=present)
            continue
        # An alarm that repeats by the hour catches up in one go, which saves seconds.
        if job.key in rung and job.due_at < until:
            Job.objects.filter(pk=job.pk).update(due_at=until)
            continue
        rung |= {job.key} - {""}
        with clock.stopped_at(job.due_at):
            run_due_jobs(external=False)
