from django.db.models import QuerySet
from django.http import QueryDict
from django.urls import NoReverseMatch, Resolver404, resolve
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.lists.models import SavedView
from trunkline.accounts.lists.operations import delete_view, save_view
from trunkline.accounts.lists.views import SavedViewForm
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, url_of

_ENDPOINTS = {"queue": "order-queue", "board": "ticket-board"}


class SavedViewSerializer(RecordSerializer):
    url = url_of("saved-view", "pk")
    address = serializers.CharField(help_text="Of its page.")
    results = serializers.SerializerMethodField(help_text="The API's list with its filters.")

    class Meta:
        model = SavedView
        fields = ["url", "id", "name", "path", "address", "is_shared", "results"]

    def get_results(self, view: SavedView) -> str | None:
        try:
            page = resolve(view.path)
            name = _ENDPOINTS.get(str(page.url_name), page.url_name)
            url = reverse(f"api:{name}", kwargs=page.kwargs, request=self.context["request"])
        except (Resolver404, NoReverseMatch):
            return None
        filters = QueryDict(view.query, mutable=True)
        for name in ("sort", "columns"):
            filters.pop(name, None)
        return f"{url}?{filters.urlencode()}".removesuffix("?")


class SavedViewViewSet(ScopedViewSet):
    """Your saved views of lists, and those that colleagues have shared."""

    serializer_class = SavedViewSerializer

    def visible(self) -> QuerySet[SavedView]:
        return SavedView.visible_to(self.user)

    @extend_schema(request=serializer_for(SavedViewForm))
    def create(self, request: Request) -> Response:
        """It takes the place of your view of that list with the same name."""
        view = save_view(actor=self.user, **valid_form(request, SavedViewForm).cleaned_data)
        return self.show(view, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        delete_view(actor=self.user, view=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
