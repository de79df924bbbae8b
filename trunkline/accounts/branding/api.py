from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.access import authorize
from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.branding.forms import LogoForm
from trunkline.accounts.branding.operations import set_logo
from trunkline.accounts.branding.queries import sellers_to
from trunkline.accounts.record_kinds import PROVIDERS
from trunkline.accounts.roles import Permission
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.views import Endpoint


class ProviderViewSet(record_viewset(PROVIDERS, "logo")):  # type: ignore[misc]
    """The carriers that sell on this portal. Their details go on every document."""

    @extend_schema(request=serializer_for(LogoForm))
    @action(detail=True, methods=["post"])
    def logo(self, request: Request, pk: str) -> Response:
        """Replace or remove the logo. The picture is then at `/brand/{logo}.png`."""
        provider = self.get_object()
        authorize(self.user, provider.kept_by)
        file = valid_form(request, LogoForm).cleaned_data["file"]
        set_logo(actor=self.user, provider=provider, file=file)
        return self.show(provider)


class TermsOfSaleSerializer(serializers.Serializer):
    provider = serializers.IntegerField(source="pk")
    name = serializers.CharField()
    terms_of_sale = serializers.CharField()


class TermsOfSale(Endpoint):
    permission = Permission.VIEW

    @extend_schema(responses=TermsOfSaleSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The terms of each provider that you buy from or work for, if it has any."""
        sellers = sellers_to(self.user).exclude(terms_of_sale="")
        return Response(TermsOfSaleSerializer(sellers, many=True).data)
