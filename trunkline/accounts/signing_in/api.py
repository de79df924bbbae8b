from functools import partial

from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts import record_kinds
from trunkline.accounts.access import authorize
from trunkline.accounts.api.viewsets import record_viewset
from trunkline.accounts.forms.users import NewAddressForm
from trunkline.accounts.models import SignInPolicy
from trunkline.accounts.operations.access import reset_sign_in
from trunkline.accounts.operations.addresses import ask_for_new_address
from trunkline.accounts.roles import Permission
from trunkline.accounts.signing_in.views import SignInPolicyForm
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer
from trunkline.web.api.views import Endpoint


class SignInPolicySerializer(RecordSerializer):
    class Meta:
        model = SignInPolicy
        fields = ["two_factor_for"]


class SignInPolicyEndpoint(Endpoint):
    permission = Permission.ADMINISTER

    @extend_schema(responses=SignInPolicySerializer)
    def get(self, request: Request) -> Response:
        """Who must use an authenticator app."""
        return Response(SignInPolicySerializer(SignInPolicy.current()).data)

    @extend_schema(request=serializer_for(SignInPolicyForm), responses=SignInPolicySerializer)
    def patch(self, request: Request) -> Response:
        """Change who must use an authenticator app."""
        build = partial(SignInPolicyForm, user=self.user, instance=SignInPolicy.current())
        return Response(SignInPolicySerializer(valid_form(request, build).perform()).data)


class UserViewSet(record_viewset(record_kinds.USERS, "username", "email", "new_email")):  # type: ignore[misc]
    """People who can sign in. They join by invitation."""

    @extend_schema(request=serializer_for(NewAddressForm))
    @action(["post"], detail=True, url_path="change-email")
    def change_email(self, request: Request, pk: str) -> Response:
        """It is their `new_email` until they open the link that is sent to it."""
        user = self.get_object()
        authorize(self.user, Permission.ADMINISTER)
        form = valid_form(request, NewAddressForm)
        ask_for_new_address(actor=self.user, user=user, **form.cleaned_data)
        return self.show(user)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True, url_path="reset-sign-in")
    def reset_sign_in(self, request: Request, pk: str) -> Response:
        """Remove their authenticator app and single sign-on link, and sign them out."""
        reset_sign_in(actor=self.user, user=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
