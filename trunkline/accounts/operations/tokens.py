from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction

from trunkline.accounts.access import Actor, System
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import ApiToken, User
from trunkline.accounts.secrets import hash_secret, new_secret
from trunkline.core import clock
from trunkline.core.phrases import Phrase

SHOWN_CHARACTERS = 9


@transaction.atomic
def issue_token(
    *,
    actor: Actor,
    user: User,
    name: str,
    is_read_only: bool = False,
    days: int | None = None,
    at_latest: datetime | None = None,
) -> str:
    """Return the new token. This is the only time that anyone sees it."""
    _require_own(actor, user)
    secret = new_secret("tl_")
    ends = [clock.now() + timedelta(days) if days else None, at_latest]
    ApiToken.objects.create(
        user=user,
        name=name,
        prefix=secret[:SHOWN_CHARACTERS],
        secret_hash=hash_secret(secret),
        is_read_only=is_read_only,
        expires_at=min(filter(None, ends), default=None),
    )
    audit(actor, Kind.ACCESS, Phrase("API token {name} made.", name=name), user)
    return secret


@transaction.atomic
def revoke_token(*, actor: Actor, token: ApiToken) -> None:
    _require_own(actor, token.user)
    token.revoked_at = token.revoked_at or clock.now()
    token.save()
    audit(actor, Kind.ACCESS, Phrase("API token {name} revoked.", name=token.name), token.user)


def _require_own(actor: Actor, user: User) -> None:
    if not isinstance(actor, System) and actor != user:
        raise PermissionDenied
