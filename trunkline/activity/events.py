"""Typed events: how a package tells those above it that something happened, or is due.

Publishing writes one job for each subscriber in the caller's transaction. Celery is then
nudged, but the row is what counts: the sweep finds any job whose message was lost.
"""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import partial
from typing import Any, TypeVar

from celery import current_app
from django.db import transaction
from django_stubs_ext import StrOrPromise
from pydantic import BaseModel

from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.core.registry import Registry, unit_of_work
from trunkline.infrastructure.breaker import Breaker

logger = logging.getLogger(__name__)

SECONDS_A_NUDGE_WAITS = 60

_broker = Breaker()
_nudging = ContextVar("nudging", default=True)
# A request or a job that makes more than this many due is making a backlog.
MOST_FRESH_JOBS = 25
_made_due = ContextVar[tuple[object, int]]("made_due", default=(None, 0))
_noted = ContextVar[list[int] | None]("noted", default=None)


class Event(BaseModel, frozen=True, defer_build=True):
    """Something that has happened or fallen due, for subscribers to act on.

    Carries ids, not records: a subscriber reads the state as it is when it runs.
    """


EventT = TypeVar("EventT", bound=Event)
Handler = Callable[[EventT], None]


class Queue(StrEnum):
    """A line of waiting jobs. Each has workers of its own, so that none waits for another."""

    DEADLINES = "deadlines"
    MESSAGES = "messages"
    BULK = "bulk"


@dataclass(frozen=True)
class Subscriber:
    name: str
    label: StrOrPromise
    event_type: type[Event]
    handle: Handler[Any]
    is_external: bool
    queue: Queue
    only_if: Callable[[Any], object] = lambda event: True

    def wants(self, event: Event) -> bool:
        return isinstance(event, self.event_type) and bool(self.only_if(event))


SUBSCRIBERS = Registry[Subscriber]()


def subscribe(
    event_type: type[EventT],
    label: StrOrPromise,
    *,
    name: str = "",
    external: bool = False,
    slow: bool = False,
    only_if: Callable[[EventT], object] = lambda event: True,
) -> Callable[[Handler[EventT]], Handler[EventT]]:
    """Have a function called for each such event. The `label` tells an admin what it does.

    Waiting jobs store the `name`, such as "fibre.cut_prices", so it never changes. Without one,
    they store the names of the function and its package, which can then not be renamed.

    It runs in the transaction that deletes its job, and so takes effect exactly once. An
    `external` one (mail) runs outside any transaction, at least once. A `slow` one (an import,
    an account's bill) waits in the bulk queue. On SQLite a transaction holds up every other
    writer, so work of more than a few seconds must be both, and commit in short steps.

    `only_if` is asked as the event is published, and spares a job for what is none of its business.
    """
    queue = Queue.BULK if slow else Queue.MESSAGES if external else Queue.DEADLINES

    def register(handle: Handler[EventT]) -> Handler[EventT]:
        package = handle.__module__.removeprefix("trunkline.").removeprefix("offers.").split(".")[0]
        stored = name or f"{package}.{handle.__name__}"
        SUBSCRIBERS.register(
            stored, Subscriber(stored, label, event_type, handle, external, queue, only_if)
        )
        return handle

    return register


def publish(event: Event) -> None:
    schedule(event, at=clock.now())


def schedule(event: Event, *, at: datetime, key: str = "") -> None:
    """Publish an event at a later time, in place of whatever was waiting under the same key."""
    if key:
        unschedule(key)
    for subscriber in SUBSCRIBERS:
        if subscriber.wants(event):
            noted = _noted.get()
            is_nudged = noted is None and at <= clock.now() and _nudging.get()
            place = _place_in_unit_of_work() if is_nudged else 0
            job = _job(subscriber, event, at, key)
            job.is_fresh = is_nudged and place <= MOST_FRESH_JOBS
            job.save()
            if noted is not None:
                noted.append(job.pk)
            elif job.is_fresh:
                transaction.on_commit(partial(nudge, subscriber.queue, "trunkline.run_job", job.pk))
            elif place == MOST_FRESH_JOBS + 1:
                _start_on_backlog(subscriber.queue)


def _job(subscriber: Subscriber, event: Event, at: datetime, key: str) -> Job:
    return Job(subscriber=subscriber.name, event=event.model_dump(mode="json"), key=key, due_at=at)


def _place_in_unit_of_work() -> int:
    unit, (last_unit, made) = unit_of_work.get(), _made_due.get()
    made = made + 1 if unit is not None and unit is last_unit else 1
    _made_due.set((unit, made))
    return made


def _start_on_backlog(queue: Queue) -> None:
    """Without waiting for the next sweep."""
    transaction.on_commit(partial(nudge, queue, "trunkline.drain", queue.value))


def schedule_new(alarms: Iterable[tuple[Event, datetime, str]]) -> None:
    """Many events at once, each with a key under which nothing waits. Those due are a backlog."""
    jobs = Job.objects.bulk_create(
        _job(subscriber, event, at, key)
        for event, at, key in alarms
        for subscriber in SUBSCRIBERS
        if subscriber.wants(event)
    )
    now = clock.now()
    if (noted := _noted.get()) is not None:
        noted += [job.pk for job in jobs]
    elif _nudging.get():
        for queue in {SUBSCRIBERS[job.subscriber].queue for job in jobs if job.due_at <= now}:
            _start_on_backlog(queue)


def unschedule(*keys: str) -> None:
    # A job that a worker holds is left alone: waiting for it could deadlock with its subject.
    waiting = Job.objects.exclude(key="").filter(key__in=keys).select_for_update(skip_locked=True)
    Job.objects.filter(pk__in=list(waiting.values_list("pk", flat=True))).delete()


def nudge(queue: Queue, task: str, argument: int | str) -> None:
    """A message that waits longer is dropped, since the sweep keeps sending new ones."""
    if not _broker.is_worth_trying():
        return
    try:
        current_app.send_task(
            task, [argument], queue=queue.value, expires=SECONDS_A_NUDGE_WAITS, retry=False
        )
    except Exception:
        _broker.trip()
        logger.warning("The broker is unreachable; %s(%s) waits for the sweep.", task, argument)


@contextmanager
def noting_jobs() -> Iterator[list[int]]:
    """Gathers the ids of the jobs that are written meanwhile, for a caller that runs them."""
    token = _noted.set(noted := list[int]())
    try:
        yield noted
    finally:
        _noted.reset(token)


@contextmanager
def without_celery() -> Iterator[None]:
    """For a caller that runs the jobs itself."""
    token = _nudging.set(False)
    try:
        yield
    finally:
        _nudging.reset(token)
