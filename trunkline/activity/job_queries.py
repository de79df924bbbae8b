"""The state of the jobs, for those who watch over them."""

from datetime import timedelta

import django_filters
from django.db import models
from django.db.models import Case, Count, Q, QuerySet, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from trunkline.activity.events import SUBSCRIBERS, Queue
from trunkline.activity.jobs import due_jobs, jobs_in
from trunkline.activity.models import Job
from trunkline.core import clock
from trunkline.web.filters import SearchFilterSet

QUEUE_LABELS = {
    Queue.DEADLINES: _("Deadlines"),
    Queue.MESSAGES: _("Messages"),
    Queue.BULK: _("Bulk jobs"),
}


class State(models.TextChoices):
    FAILED = "failed", _("Failed")
    RUNNING = "running", _("Running")
    DUE = "due", pgettext_lazy("job", "Due")
    SCHEDULED = "scheduled", _("Scheduled")


def with_state(jobs: QuerySet[Job]) -> QuerySet[Job]:
    """A job that runs in a transaction shows as due until it is done."""
    is_due = Q(due_at__lte=clock.now())
    state = Case(
        When(Q(is_leased=True) & ~is_due, then=Value(State.RUNNING.value)),
        When(attempts__gt=0, then=Value(State.FAILED.value)),
        When(is_due, then=Value(State.DUE.value)),
        default=Value(State.SCHEDULED.value),
    )
    return jobs.annotate(state=state)


def failures_first() -> QuerySet[Job]:
    return with_state(Job.objects.order_by("-attempts", "-is_leased", "due_at", "pk"))


def label_of(job: Job) -> str:
    subscriber = SUBSCRIBERS.get(job.subscriber)
    return str(subscriber.label) if subscriber else job.subscriber


def queue_of(job: Job) -> Queue:
    subscriber = SUBSCRIBERS.get(job.subscriber)
    return subscriber.queue if subscriber else Queue.DEADLINES


def count_by_state(queue: Queue) -> dict[str, int]:
    counted = with_state(jobs_in(queue)).values_list("state").annotate(Count("pk"))  # type: ignore[misc]
    return dict.fromkeys(State.values, 0) | dict(counted)


def longest_wait(queue: Queue, *, only_fresh: bool = False) -> timedelta:
    waiting = (due_jobs() & jobs_in(queue)).filter(**{"is_fresh": True} if only_fresh else {})
    oldest = waiting.values_list("due_at", flat=True).first()
    return clock.now() - oldest if oldest else timedelta(0)


class JobFilters(SearchFilterSet):
    search_in = ("subscriber", "last_error", "request_id")

    state = django_filters.ChoiceFilter(
        label=_("State"), choices=State.choices, empty_label=_("Any state")
    )
    queue = django_filters.ChoiceFilter(
        label=_("Queue"),
        choices=[(queue.value, label) for queue, label in QUEUE_LABELS.items()],
        empty_label=_("Any queue"),
        method=lambda jobs, name, queue: jobs & jobs_in(Queue(queue)),
    )

    def containing(self, path: str, word: str) -> Q:
        found = super().containing(path, word)
        if path != "subscriber":
            return found
        labelled = [s.name for s in SUBSCRIBERS if word.casefold() in str(s.label).casefold()]
        return found | Q(subscriber__in=labelled)
