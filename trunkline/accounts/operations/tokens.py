from django.core.exceptions import PermissionDenied

from trunkline.accounts.access import Actor, System
from trunkline.accounts.models import ApiToken, User
from trunkline.accounts.secrets import hash_secret, new_secret
from trunkline.core import clock

SHOWN_CHARACTERS = 9


def issue_token(*, actor: Actor, user: User, name: str) -> str:
    """Return the new token. This is the only time that anyone sees it."""
    _require_own(actor, user)
    secret = new_secret("tl_")
    ApiToken.objects.create(
        user=user, name=name, prefix=secret[:SHOWN_CHARACTERS], secret_hash=hash_secret(secret)
    )
    return secret


def revoke_token(*, actor: Actor, token: ApiToken) -> None:
    _require_own(actor, token.user)
    token.revoked_at = token.revoked_at or clock.now()
    token.save()


def _require_own(actor: Actor, user: User) -> None:
    if not isinstance(actor, System) and actor != user:
        raise PermissionDenied
