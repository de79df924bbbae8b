"""Changing a user's e-mail address. It takes effect once the new address has confirmed it."""

from datetime import timedelta

from allauth.account.models import EmailAddress
from django.conf import settings
from django.core import signing
from django.core.mail import send_mail
from django.db import transaction
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.locking import lock

LINK_LIFETIME = timedelta(days=7)
_SALT = "trunkline.new-address"


@transaction.atomic
def ask_for_new_address(*, actor: User, user: User, email: str) -> None:
    """Both addresses are told. Their present address takes an earlier request back."""
    authorize(actor, Permission.ADMINISTER, user)
    lock(user)
    email = email.lower()
    if email == user.email.lower():
        if not user.new_email:
            raise InvalidInput(_("This changes nothing."), field="email")
        user.new_email = ""
        user.save_as(actor)
        return
    _require_free(email)
    user.new_email = email
    user.save_as(actor)
    until = int((clock.now() + LINK_LIFETIME).timestamp())
    token = signing.dumps([user.pk, user.email, email, until], salt=_SALT)
    link = settings.SITE_URL + reverse("address-confirm", args=[token])
    asking = Phrase(
        "{admin} wants to make this the address of the account {username}. To confirm it, open"
        " this link within a week: {link}",
        admin=actor.name,
        username=user.username,
        link=link,
    )
    warning = Phrase(
        "{admin} wants to change the address of your account {username} to {email}. If you did"
        " not expect this, tell them at once.",
        admin=actor.name,
        username=user.username,
        email=email,
    )
    with translation.override(user.language_in_use or translation.get_language()):
        for address, text in ((email, asking), (user.email, warning)):
            send_mail(_("A new e-mail address for your account"), str(text), None, [address])


def user_awaiting(token: str) -> User | None:
    try:
        pk, old, new, until = signing.loads(token, salt=_SALT)
    except signing.BadSignature:
        return None
    asked = User.objects.filter(pk=pk, email=old, new_email=new, is_active=True)
    return asked.first() if clock.now().timestamp() <= until else None


@transaction.atomic
def confirm_new_address(*, token: str) -> None:
    if (user := user_awaiting(token)) is None:
        raise WrongState(_("This link has expired or was used. Ask an admin for a new one."))
    _require_free(user.new_email)
    # The sign-in library keeps a copy, by which the old address could still reset the password.
    EmailAddress.objects.filter(user=user).delete()
    user.email, user.new_email = user.new_email, ""
    user.save_as(user)


def _require_free(email: str) -> None:
    if User.objects.filter(email__iexact=email).exists():
        raise InvalidInput(_("Someone with this address has an account already."), field="email")
