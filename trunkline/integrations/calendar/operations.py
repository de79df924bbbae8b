from django.conf import settings
from django.urls import reverse

from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import User
from trunkline.accounts.operations.access import REVOKERS
from trunkline.accounts.secrets import hash_secret, new_secret
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.integrations.models import CalendarLink


def issue_link(*, actor: User) -> str:
    """The address of the actor's feed, in place of any earlier one. It is never shown again."""
    secret = new_secret()
    CalendarLink.objects.update_or_create(
        user=actor, defaults={"secret_hash": hash_secret(secret), "created_at": clock.now()}
    )
    audit(actor, Kind.ACCESS, Phrase("Calendar address made."), actor)
    return settings.SITE_URL + reverse("calendar-feed", args=[secret])


def revoke_link(*, actor: User) -> None:
    CalendarLink.objects.filter(user=actor).delete()


REVOKERS.append(lambda user: revoke_link(actor=user))
