from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.roles import Permission
from trunkline.activity.job_queries import JobFilters, State, failures_first, label_of, queue_of
from trunkline.activity.models import Job
from trunkline.activity.retrying import retry_jobs


class JobSerializer(serializers.ModelSerializer[Job]):
    state = serializers.ChoiceField(State.choices, read_only=True)
    description = serializers.SerializerMethodField()
    queue = serializers.SerializerMethodField()

    class Meta:
        model = Job
        fields = [
            "id",
            "description",
            "subscriber",
            "event",
            "queue",
            "state",
            "due_at",
            "attempts",
            "last_error",
            "request_id",
        ]

    def get_description(self, job: Job) -> str:
        return label_of(job)

    def get_queue(self, job: Job) -> str:
        return queue_of(job)


class JobViewSet(ScopedViewSet):
    """Background work that is not done yet, failures first. A job that is done is gone."""

    permission = Permission.ADMINISTER
    serializer_class = JobSerializer
    filterset_class = JobFilters

    def visible(self) -> QuerySet[Job]:
        return failures_first()

    @extend_schema(request=None, responses={202: None})
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Try a failed job again now."""
        retry_jobs(actor=self.user, among=Job.objects.filter(pk=self.get_object().pk))
        return Response(status=status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={202: None}, operation_id="jobs_retry_all")
    @action(detail=False, methods=["post"], url_path="retry")
    def retry_all(self, request: Request) -> Response:
        """Try every failed job again now."""
        retry_jobs(actor=self.user, among=Job.objects.all())
        return Response(status=status.HTTP_202_ACCEPTED)
