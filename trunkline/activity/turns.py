"""In which order a queue's due jobs are run: fresh ones first, and then each customer's in turn."""

import time
from collections import deque
from collections.abc import Iterator
from typing import Any, NamedTuple

from django.conf import settings
from django.core.cache import cache

from trunkline.activity.events import Queue
from trunkline.activity.jobs import due_jobs, jobs_in
from trunkline.activity.models import Job

SECONDS_BETWEEN_LOOKS = 1
_KEYS_AT_A_TIME = 2000


class JobSubject(NamedTuple):
    """The kind of record that a field of an event names, and the way from it to its customer."""

    model: Any
    customer: str = "agreement__customer"


# By the field's name, such as `order_id`.
JOB_SUBJECTS: dict[str, JobSubject] = {}


class Turn(NamedTuple):
    job_id: int
    is_fresh: bool


def turns_in(queue: Queue) -> Iterator[Turn]:
    """Each job that is due or falls due meanwhile, once."""
    seen, lines = set[int](), dict[object, deque[int]]()
    own, looked_at = jobs_in(queue), None
    while True:
        fresh = (due_jobs() & own).filter(is_fresh=True).values_list("pk", flat=True)
        if first := next((pk for pk in fresh if pk not in seen), None):
            seen.add(first)
            yield Turn(first, True)
            continue
        if not lines or looked_at is None or time.monotonic() - looked_at > SECONDS_BETWEEN_LOOKS:
            backlog = (due_jobs() & own).filter(is_fresh=False).values_list("pk", flat=True)
            new = [pk for pk in backlog if pk not in seen]
            if not (new or lines):
                return
            seen.update(new)
            lines, looked_at = _joined(lines, new), time.monotonic()
            cache.set(_sign_of_work(queue), True, 4 * settings.SWEEP_SECONDS)
        if lines:
            customer = next(iter(lines))
            line = lines.pop(customer)
            yield Turn(line.popleft(), False)
            if line:
                lines[customer] = line


def is_being_worked_off(queue: Queue) -> bool:
    return bool(cache.get(_sign_of_work(queue)))


def _sign_of_work(queue: Queue) -> str:
    return f"backlog:{queue.value}"


def _joined(lines: dict[object, deque[int]], new: list[int]) -> dict[object, deque[int]]:
    """A customer who had nothing waiting comes next."""
    newcomers: dict[object, deque[int]] = {}
    for start in range(0, len(new), _KEYS_AT_A_TIME):
        for job_id, customer in _customers_of(new[start : start + _KEYS_AT_A_TIME]):
            (lines.get(customer) or newcomers.setdefault(customer, deque())).append(job_id)
    return newcomers | lines


def _customers_of(job_ids: list[int]) -> list[tuple[int, object]]:
    """Jobs about no customer's record take their turns by their subscriber."""
    jobs = Job.objects.filter(pk__in=job_ids).order_by("due_at", "pk")
    rows = list(jobs.values_list("pk", "subscriber", "event"))
    whose: dict[int, object] = {pk: subscriber for pk, subscriber, _event in rows}
    for field, (model, path) in JOB_SUBJECTS.items():
        named = {pk: event[field] for pk, _subscriber, event in rows if field in event}
        if named and path:
            customers = dict(
                model._base_manager.filter(pk__in=named.values()).values_list("pk", path)
            )
            whose |= {pk: customers[key] for pk, key in named.items() if key in customers}
    return list(whose.items())
