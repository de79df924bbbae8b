from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.roles import Permission
from trunkline.integrations.calendar.deadlines import deadlines_for
from trunkline.integrations.calendar.feed import feed_response
from trunkline.integrations.calendar.operations import issue_link, revoke_link
from trunkline.web.api.openapi.files import file_of
from trunkline.web.api.views import Download, Endpoint


class CalendarEntrySerializer(serializers.Serializer):
    kind = serializers.CharField()
    title = serializers.CharField()
    reference = serializers.CharField()
    description = serializers.CharField(allow_blank=True)
    path = serializers.CharField()
    day = serializers.DateField()
    at = serializers.DateTimeField(allow_null=True, help_text="Null for a whole day.")
    until = serializers.DateTimeField(allow_null=True)


class CalendarLinkSerializer(serializers.Serializer):
    address = serializers.URLField(help_text="It is never shown again.")


class CalendarEndpoint(Endpoint):
    permission = Permission.VIEW
    answers_with_secret = True

    @extend_schema(responses=CalendarEntrySerializer(many=True))
    def get(self, request: Request) -> Response:
        """Your open deadlines, earliest first."""
        return Response(CalendarEntrySerializer(deadlines_for(self.user), many=True).data)

    @extend_schema(request=None, responses={201: CalendarLinkSerializer})
    def post(self, request: Request) -> Response:
        """A secret address for a calendar program, in place of any earlier one."""
        return Response({"address": issue_link(actor=self.user)}, status.HTTP_201_CREATED)

    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Stop that address from working."""
        revoke_link(actor=self.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class FeedEndpoint(Download):
    permission = Permission.VIEW

    @extend_schema(responses=file_of("text/calendar"))
    def get(self, request: Request) -> HttpResponse:
        """Your deadlines as an iCalendar file."""
        return feed_response(self.user)
