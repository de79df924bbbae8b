from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.api.viewsets import ScopedViewSet
from trunkline.accounts.forms.tokens import TokenForm
from trunkline.accounts.models import ApiToken, User
from trunkline.accounts.operations.tokens import issue_token, revoke_token
from trunkline.accounts.roles import Permission
from trunkline.accounts.secrets import hash_secret
from trunkline.web.api.forms import serializer_for, valid_form
from trunkline.web.api.serializers import RecordSerializer, url_of
from trunkline.web.api.views import Endpoint


class ProfileSerializer(RecordSerializer):
    class Meta:
        model = User
        fields = ["id", "username", "name", "email", "role", "customer", "providers"]


class Profile(Endpoint):
    permission = Permission.ENTER

    @extend_schema(responses=ProfileSerializer)
    def get(self, request: Request) -> Response:
        """Whom this token speaks for."""
        return Response(ProfileSerializer(self.user).data)


class TokenSerializer(RecordSerializer):
    url = url_of("token", "pk")

    class Meta:
        model = ApiToken
        fields = ["url", "id", "name", "prefix", "is_read_only", "created_at", "expires_at"]


class NewTokenSerializer(TokenSerializer):
    secret = serializers.SerializerMethodField(help_text="It is never shown again.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]

    def get_secret(self, token: ApiToken) -> str:
        return self.context["secret"]


class TokenViewSet(ScopedViewSet):
    """Your own tokens."""

    permission = Permission.ENTER
    serializer_class = TokenSerializer
    answers_with_secret = True

    def visible(self) -> QuerySet[ApiToken]:
        return self.user.tokens.filter(revoked_at=None)

    @extend_schema(request=serializer_for(TokenForm), responses=NewTokenSerializer)
    def create(self, request: Request) -> Response:
        """A new token, which expires no later than the one that asks for it."""
        answers = valid_form(request, TokenForm).cleaned_data
        at_latest = getattr(request.auth, "expires_at", None)
        secret = issue_token(actor=self.user, user=self.user, at_latest=at_latest, **answers)
        token = self.visible().get(secret_hash=hash_secret(secret))
        shown = NewTokenSerializer(token, context={"request": request, "secret": secret})
        return Response(shown.data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: str) -> Response:
        """Revoke it."""
        revoke_token(actor=self.user, token=self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
