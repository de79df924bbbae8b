"""How programs sign in."""

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from trunkline.accounts.models import ApiToken, User
from trunkline.accounts.secrets import hash_secret


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        valid = ApiToken.objects.filter(revoked_at=None, user__is_active=True)
        token = valid.select_related("user").filter(secret_hash=hash_secret(secret.strip())).first()
        if token is None:
            raise AuthenticationFailed(_("This token is unknown or was revoked."))
        if token.has_expired:
            raise AuthenticationFailed(_("This token has expired."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerTokenDocs(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
