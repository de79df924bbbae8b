from typing import Any

from allauth.mfa import signals
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from trunkline.accounts.models import SignInPolicy, User
from trunkline.accounts.operations.access import end_sessions
from trunkline.infrastructure.encryption import keys
from trunkline.infrastructure.encryption.columns import SECRETS_IN_JSON
from trunkline.web.pages import go_to

_OPEN_MEANWHILE = {"language", "mfa_activate_totp", "account_reauthenticate", "account_logout"}

# What allauth passes through the adapter's `encrypt`: an app's key, and the recovery codes.
SECRETS_IN_JSON["mfa.Authenticator", "data"] = ("secret", "seed", "migrated_codes")


def has_app(user: User) -> bool:
    return Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists()


class TwoFactorAdapter(DefaultMFAAdapter):
    def can_delete_authenticator(self, authenticator: Authenticator) -> bool:
        return not SignInPolicy.current().binds(authenticator.user)

    def encrypt(self, text: str) -> str:
        return keys.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return keys.decrypt(encrypted_text)


class TwoFactorRequired(MiddlewareMixin):
    """Middleware that enforces the second factor.

    Whoever must have an authenticator app, and has none, can only set one up.
    """

    def process_view(self, request: Any, *view: object) -> HttpResponse | None:
        user = request.user
        if not user.is_authenticated or request.resolver_match.view_name in _OPEN_MEANWHILE:
            return None
        if not SignInPolicy.current().binds(user) or has_app(user):
            return None
        if request.resolver_match.namespace == "api" and request.resolver_match.url_name != "docs":
            message = _("Set up an authenticator app first.")
            return HttpResponse(message, status=403, content_type="text/plain")
        return go_to(request, reverse("mfa_activate_totp"))


@receiver(signals.authenticator_added)
def _end_sessions_without_a_code(request: HttpRequest, user: User, **details: object) -> None:
    end_sessions(user, but=request.session.session_key)
