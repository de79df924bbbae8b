import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.authentication import get_authentication_records
from django.conf import settings
from django.http import HttpRequest

from trunkline.accounts.branding.queries import brand_among, sellers_to
from trunkline.accounts.queries import user_signing_in_as


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """In the name of whoever runs the portal. The library would sign with the host's."""
        user = context.get("user")
        brand = brand_among(list(sellers_to(user)) if user else ())
        site = {"name": brand.name if brand else "Trunkline", "domain": settings.SITE_URL}
        super().send_mail(template_prefix, email, {**context, "current_site": site})

    def is_reauthentication_required(self, *, app: str, **more: Any) -> bool:
        """Not of someone who has only just signed in."""
        proofs = get_authentication_records(self.request, self.request.user)
        since = time.time() - settings.ACCOUNT_REAUTHENTICATION_TIMEOUT
        is_fresh = any(proof["at"] > since for proof in proofs)
        return not is_fresh and super().is_reauthentication_required(app=app, **more)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """One count for each account, whichever of its names and of our host names is used."""
        name = credentials.get("email") or credentials.get("username", "")
        user = user_signing_in_as(name)
        return f"user:{user.pk}" if user else f"nobody:{name.lower()}"
