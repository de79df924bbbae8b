"""Home and search, which look into many lists at once."""

from typing import Any

from django.urls import path, resolve
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from trunkline.accounts.roles import Permission
from trunkline.portal.inbox.cards import cards_for
from trunkline.portal.inbox.rows import inbox_of
from trunkline.portal.searching import suggestions_for
from trunkline.portal.views.search import MAX_SEARCH_LENGTH, matching_cards
from trunkline.web.api.views import Endpoint


class CardRowSerializer(serializers.Serializer):
    url = serializers.SerializerMethodField()
    reference = serializers.CharField(source="__str__")

    def get_url(self, record: Any) -> str:
        page = resolve(record.get_absolute_url())
        request = self.context["request"]
        return reverse(f"api:{page.url_name}-detail", kwargs=page.kwargs, request=request)


class CardSerializer(serializers.Serializer):
    title = serializers.CharField()
    count = serializers.IntegerField()
    first = CardRowSerializer(many=True)


class InboxRowSerializer(serializers.Serializer):
    text = serializers.CharField(help_text="What to do.")
    record = CardRowSerializer()
    about = serializers.CharField()
    due_on = serializers.DateField(allow_null=True)
    due_at = serializers.DateTimeField(allow_null=True, help_text="For a deadline to the minute.")


class SuggestionSerializer(serializers.Serializer):
    kind = serializers.CharField()
    name = serializers.CharField()
    about = serializers.CharField()
    page = serializers.CharField(source="url")


class SearchSerializer(serializers.Serializer):
    q = serializers.CharField(max_length=MAX_SEARCH_LENGTH)


class Home(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=CardSerializer(many=True))
    def get(self, request: Request) -> Response:
        """What needs you now."""
        cards = cards_for(self.user)
        return Response(CardSerializer(cards, many=True, context={"request": request}).data)


class Search(Endpoint):
    permission = Permission.VIEW

    @extend_schema(parameters=[SearchSerializer], responses=CardSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The first matches in each list that has any."""
        query = SearchSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        cards = matching_cards(request, query.validated_data["q"])
        return Response(CardSerializer(cards, many=True, context={"request": request}).data)


class Inbox(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=InboxRowSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The first rows of each card of `home/` as one list, the most urgent first."""
        rows = inbox_of(self.user, cards_for(self.user))
        return Response(InboxRowSerializer(rows, many=True, context={"request": request}).data)


class Suggestions(Endpoint):
    permission = Permission.VIEW

    @extend_schema(parameters=[SearchSerializer], responses=SuggestionSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The few pages and records that the search box offers while someone types."""
        query = SearchSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        found = suggestions_for(request, query.validated_data["q"])
        return Response(SuggestionSerializer(found, many=True).data)


urlpatterns = [
    path("inbox/", Inbox.as_view(), name="inbox"),
    path("search/suggestions/", Suggestions.as_view(), name="suggestions"),
    path("home/", Home.as_view(), name="home"),
    path("search/", Search.as_view(), name="search"),
]
