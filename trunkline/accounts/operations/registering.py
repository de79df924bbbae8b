"""A company that is no customer yet asks for an account, to apply for an offer."""

from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.access import Actor, author
from trunkline.accounts.models import Customer, Invitation, Provider, User
from trunkline.accounts.roles import Role
from trunkline.accounts.secrets import hash_secret, new_secret
from trunkline.core import clock
from trunkline.core.errors import Refusal
from trunkline.infrastructure.throttling import is_within_hourly_limit

PER_ADDRESS_AND_HOUR = 3
PER_NETWORK_ADDRESS_AND_HOUR = 20
LINK_LIFETIME = timedelta(days=1)


class TooManyAttempts(Refusal):
    code = "too_many_attempts"


def providers_taking_applications() -> QuerySet[Provider]:
    return Provider.objects.filter(takes_applications=True)


@transaction.atomic
def register(*, email: str, network_address: str) -> None:
    """Mail a link that proves the address. The caller never learns whether it has an account."""
    email = email.lower()
    limits = ((network_address, PER_NETWORK_ADDRESS_AND_HOUR), (email, PER_ADDRESS_AND_HOUR))
    if not all(is_within_hourly_limit(f"register:{key}", most) for key, most in limits):
        raise TooManyAttempts(_("There have been too many attempts. Try again in an hour."))
    is_known = User.objects.filter(email__iexact=email).exists()
    link = reverse("account_login")
    if not is_known:
        earlier = Invitation.objects.filter(role=Role.APPLICANT)
        earlier.filter(Q(email=email) | Q(expires_at__lt=clock.now())).delete()
        secret = new_secret()
        Invitation.objects.create(
            email=email,
            role=Role.APPLICANT,
            secret_hash=hash_secret(secret),
            expires_at=clock.now() + LINK_LIFETIME,
        )
        link = reverse("invitation-accept", args=[secret])
    body = render_to_string(
        "accounts/registration.txt", {"is_known": is_known, "link": settings.SITE_URL + link}
    )
    send_mail(_("Your registration at Trunkline"), body, None, [email])


def admit(*, actor: Actor, customer: Customer) -> None:
    """Make an applicant a customer. Part of an operation that has already checked the actor."""
    if customer.status == Customer.Status.APPLICANT:
        customer.status = Customer.Status.ACTIVE
        customer.save_as(author(actor))
    for user in customer.users.filter(role=Role.APPLICANT):
        user.role = Role.ACCOUNT_ADMIN
        user.save_as(author(actor))
