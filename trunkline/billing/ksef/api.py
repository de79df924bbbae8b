from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import Provider
from trunkline.accounts.roles import Permission
from trunkline.billing.ksef.job import try_connection
from trunkline.billing.ksef.operations import save_connection
from trunkline.billing.ksef.queries import connection_state, polish_providers
from trunkline.billing.ksef.views import KsefConnectionForm
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.views import Endpoint


class KsefStateSerializer(serializers.Serializer):
    is_on = serializers.BooleanField()
    environment = serializers.CharField(help_text="`test`, `demo` or `production`.")
    sends_from = serializers.DateField()
    has_token = serializers.BooleanField()
    certificate_valid_until = serializers.DateTimeField(allow_null=True)
    offline_certificate_valid_until = serializers.DateTimeField(allow_null=True)
    installation_sends = serializers.BooleanField(help_text="False in the demo.")
    last_contact = serializers.DateTimeField(allow_null=True)
    problem = serializers.CharField()


class _OfPolishProvider(Endpoint):
    permission = Permission.ADMINISTER

    def provider(self) -> Provider:
        return get_object_or_404(polish_providers(self.user), pk=self.kwargs["pk"])

    def state(self) -> Response:
        return Response(KsefStateSerializer(connection_state(self.provider())).data)


class KsefOfProvider(_OfPolishProvider):
    @extend_schema(responses=KsefStateSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """How a Polish provider's invoices reach KSeF. No secret is ever shown."""
        return self.state()

    @extend_schema(request=serializer_for(KsefConnectionForm), responses=KsefStateSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Set it up or change it. A secret that is left out stays as it is."""
        provider = self.provider()
        save_connection(
            actor=self.user,
            provider=provider,
            **valid_form(request, KsefConnectionForm).cleaned_data,
        )
        return self.state()


class KsefTrial(_OfPolishProvider):
    @extend_schema(request=None, responses=KsefStateSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Sign in, and open and close a session. No invoice is sent."""
        try_connection(actor=self.user, provider=self.provider())
        return self.state()
