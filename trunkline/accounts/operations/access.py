"""Taking away a user's ways in."""

from collections.abc import Callable

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.core.mail import send_mail
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.models import Invitation, User
from trunkline.core import clock
from trunkline.core.errors import InvalidInput
from trunkline.core.phrases import Phrase

# Higher packages that give users a secret of their own.
REVOKERS: list[Callable[[User], object]] = []


def end_access(user: User) -> None:
    """Part of deactivating a user. Nothing comes back if they are let in again."""
    end_sessions(user)
    user.tokens.filter(revoked_at=None).update(revoked_at=clock.now())
    Invitation.objects.filter(invited_by=user).delete()
    for revoke in REVOKERS:
        revoke(user)


def end_sessions(user: User, *, but: str | None = None) -> None:
    """Django has no index of sessions by user, so this reads them all. It is seldom needed."""
    theirs = [
        session.pk
        for session in Session.objects.iterator()
        if session.pk != but and session.get_decoded().get(SESSION_KEY) == str(user.pk)
    ]
    Session.objects.filter(pk__in=theirs).delete()


@transaction.atomic
def reset_sign_in(*, actor: Actor, user: User) -> None:
    """For a lost phone, or a new account at the identity provider. The password stays."""
    authorize(actor, user.kept_by, user)
    if actor == user:
        raise InvalidInput(_("Change your own authenticator app from your profile."))
    Authenticator.objects.filter(user=user).delete()
    SocialAccount.objects.filter(user=user).delete()
    end_sessions(user)
    audit(actor, Kind.ACCESS, Phrase("Reset their sign-in."), user)
    with translation.override(user.language_in_use or settings.LANGUAGE_CODE):
        text = _(
            "Your authenticator app was removed from your account, and you were signed out."
            " If you did not ask for this, tell your admin."
        )
        send_mail(_("Your sign-in to Trunkline was reset"), text, None, [user.email])
