"""The admin's view of background work."""

from datetime import UTC, datetime
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.roles import Permission
from trunkline.activity import job_queries
from trunkline.activity.job_queries import QUEUE_LABELS, State
from trunkline.activity.models import Job
from trunkline.activity.retrying import retry_jobs
from trunkline.core import formatting
from trunkline.portal.monitoring import readiness
from trunkline.portal.monitoring.job_subjects import subjects_of
from trunkline.web.pages import FormPage, ListPage
from trunkline.web.tables import NO_WRAP, NumberColumn, Table

_TONES = {State.FAILED: "red", State.RUNNING: "blue", State.DUE: "orange"}


class JobTable(Table):
    subscriber = tables.Column(_("Job"), orderable=False)
    queue = tables.Column(_("Queue"), empty_values=(), orderable=False, attrs=NO_WRAP)
    state = tables.Column(_("State"))
    due_at = tables.Column(_("Next try (UTC)"), attrs=NO_WRAP)
    attempts = NumberColumn(_("Failures"))
    last_error = tables.TemplateColumn(
        template_name="portal/_job_failure.html", verbose_name=_("Last error")
    )

    def before_render(self, request: HttpRequest) -> None:
        self.subjects = subjects_of([row.record for row in self.paginated_rows])

    def render_subscriber(self, record: Job) -> str:
        label, subject = job_queries.label_of(record), self.subjects.get(record)
        return render_to_string(
            "portal/_job.html", {"job": record, "label": label, "subject": subject}
        )

    def render_queue(self, record: Job) -> str:
        return str(QUEUE_LABELS[job_queries.queue_of(record)])

    def render_state(self, value: str) -> str:
        tone = _TONES.get(State(value), "secondary")
        return format_html('<span class="badge tone-{}">{}</span>', tone, State(value).label)

    def render_due_at(self, value: datetime) -> str:
        return formatting.moment(value.astimezone(UTC))

    def value_subscriber(self, record: Job) -> str:
        return f"{job_queries.label_of(record)} ({record})"

    def value_state(self, value: str) -> str:
        return str(State(value).label)

    def value_last_error(self, record: Job) -> str:
        return record.last_error


class JobsPage(ListPage):
    permission = Permission.ADMINISTER
    template_name = "portal/jobs.html"
    title = _("Jobs")
    intro = _("Work that is waiting or has failed. A failed job is tried again until it succeeds.")
    empty_text = _("Nothing is waiting.")
    table_class = JobTable
    filterset_class = job_queries.JobFilters
    refresh_seconds = 15

    def get_queryset(self) -> QuerySet[Job]:
        return job_queries.failures_first()

    def checks(self) -> list[tuple[readiness.Check, bool]]:
        return list(readiness.run_checks().items())

    def queues(self) -> list[dict[str, Any]]:
        return [
            {"name": queue.value, "label": label, "wait": job_queries.longest_wait(queue)}
            | job_queries.count_by_state(queue)
            for queue, label in QUEUE_LABELS.items()
        ]

    def has_failures(self) -> bool:
        return Job.objects.filter(attempts__gt=0).exists()


class RetryPage(FormPage):
    permission = Permission.ADMINISTER
    title = submit_label = _("Retry now")
    intro = _("Once the cause is mended, there is no need to wait for the next try.")
    done_message = _("Queued again.")

    def perform(self, form: Any) -> str:
        retry_jobs(actor=self.user, among=Job.objects.filter(**self.kwargs))
        return reverse("job-list")


urlpatterns = [
    path("jobs/", JobsPage.as_view(), name="job-list"),
    path("jobs/retry/", RetryPage.as_view(), name="job-retry-all"),
    path("jobs/<int:pk>/retry/", RetryPage.as_view(), name="job-retry"),
]
