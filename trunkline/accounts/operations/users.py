from collections.abc import Iterable
from datetime import datetime, timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from trunkline.accounts.access import SYSTEM, authorize
from trunkline.accounts.audit.recording import Kind, audit
from trunkline.accounts.branding.queries import brand_among
from trunkline.accounts.models import Customer, Invitation, Provider, User
from trunkline.accounts.operations.access import end_access
from trunkline.accounts.operations.records import save_record
from trunkline.accounts.roles import CUSTOMER_ROLES, PROVIDER_ROLES, Permission, Role, all_duties
from trunkline.accounts.secrets import hash_secret, new_secret
from trunkline.core import clock
from trunkline.core.errors import InvalidInput, WrongState
from trunkline.core.phrases import Phrase

INVITATION_LIFETIME = timedelta(days=7)


@transaction.atomic
def invite(
    *,
    actor: User,
    email: str,
    role: str,
    customer: Customer | None = None,
    providers: Iterable[Provider] = (),
    duties: list[str] | None = None,
) -> tuple[Invitation, str]:
    """Mail an invitation, replacing any that the actor can see for that address.

    Returns it with its link, which the actor may also pass on by other means.
    """
    customer = actor.customer or customer
    providers = _checked_membership(actor, role, customer, providers)
    if User.visible_to(actor).filter(email__iexact=email).exists():
        raise InvalidInput(_("Someone with this address has an account already."), field="email")
    Invitation.visible_to(actor).filter(email__iexact=email).delete()
    until = clock.now() + INVITATION_LIFETIME
    return _invite(actor, email, role, customer, providers, until, _checked_duties(role, duties))


def invite_prospect(*, actor: User, customer: Customer, until: datetime) -> None:
    """So that a prospect without a user can answer a quote. The caller has checked the actor."""
    if customer.awaits_first_user:
        Invitation.objects.filter(customer=customer, email__iexact=customer.email).delete()
        _invite(actor, customer.email, Role.ACCOUNT_ADMIN, customer, [], until)


def _invite(
    actor: User,
    email: str,
    role: str,
    customer: Customer | None,
    providers: list[Provider],
    until: datetime,
    duties: list[str] | None = None,
) -> tuple[Invitation, str]:
    secret = new_secret()
    invitation = Invitation.objects.create(
        email=email.lower(),
        role=role,
        customer=customer,
        duties=duties or all_duties(),
        secret_hash=hash_secret(secret),
        invited_by=actor,
        expires_at=until,
    )
    invitation.providers.set(providers)
    sentence = Phrase("Invited as {role}.", role=Role(role).label)
    audit(actor, Kind.ACCESS, sentence, invitation.email)
    link = settings.SITE_URL + reverse("invitation-accept", args=[secret])
    facts = {"invitation": invitation, "link": link, "portal": brand_among() or "Trunkline"}
    body = render_to_string("accounts/invitation.txt", facts)
    send_mail(_("Your invitation to %(portal)s") % facts, body, None, [invitation.email])
    return invitation, link


@transaction.atomic
def withdraw_invitation(*, actor: User, invitation: Invitation) -> None:
    authorize(actor, Permission.MANAGE_USERS, invitation)
    audit(actor, Kind.ACCESS, Phrase("Invitation withdrawn."), invitation.email)
    invitation.delete()


@transaction.atomic
def accept_invitation(
    *, invitation: Invitation, username: str, name: str, password: str, company: str = ""
) -> User:
    """`company` names the employer of someone who registered by themselves."""
    providers = list(invitation.providers.all())
    valid = Invitation.objects.filter(pk=invitation.pk, expires_at__gt=clock.now())
    stored = valid.first()
    if not (stored and stored.is_authorised and valid.delete()[0]):
        raise WrongState(_("This invitation has expired or was used. Ask for a new one."))
    user = User(
        email=invitation.email,
        role=invitation.role,
        customer=invitation.customer,
        duties=invitation.duties,
    )
    if invitation.invited_by is None:
        user.customer = Customer.objects.create(
            name=company, email=user.email, status=Customer.Status.APPLICANT
        )
    _sign_up(user, username, name, password)
    user.providers.set(providers)
    return user


@transaction.atomic
def change_user(*, actor: User, record: User, providers: Iterable[Provider] = ()) -> User:
    providers = _checked_membership(actor, record.role, record.customer, providers)
    if record.pk == actor.pk and (record.role != actor.role or not record.is_active):
        raise InvalidInput(_("You cannot change your own role or lock yourself out."))
    record.duties = _checked_duties(record.role, record.duties)
    record.acts_for_customers &= record.role in (Role.STAFF, Role.ADMIN)
    save_record(actor=actor, record=record)
    record.providers.set(providers)
    if not record.is_active:
        end_access(record)
    for invitation in Invitation.objects.filter(invited_by=record):
        if not invitation.is_authorised:
            audit(actor, Kind.ACCESS, Phrase("Invitation withdrawn."), invitation.email)
            invitation.delete()
    return record


def setup_key() -> str:
    """Printed where the portal is started, so that only its operator can make the first admin."""
    return salted_hmac("trunkline.setup", "first admin", algorithm="sha256").hexdigest()[:20]


@transaction.atomic
def create_first_admin(*, key: str, username: str, name: str, email: str, password: str) -> User:
    if User.objects.exists():
        raise WrongState(_("This installation has its first admin already."))
    if not constant_time_compare(key, setup_key()):
        raise InvalidInput(_("This is not the key that the server printed."), field="key")
    # There is nobody else yet who could enter the first order.
    admin = User(email=email.lower(), role=Role.ADMIN, acts_for_customers=True)
    return _sign_up(admin, username, name, password)


def _sign_up(user: User, username: str, name: str, password: str) -> User:
    if User.objects.filter(email__iexact=user.email).exists():
        raise InvalidInput(_("Someone with this address has an account already."))
    user.username, user.name = username.lower(), name
    user.set_password(password)
    return save_record(actor=SYSTEM, record=user)


def _checked_membership(
    actor: User, role: str, customer: Customer | None, providers: Iterable[Provider]
) -> list[Provider]:
    """Check that the role fits the organisation, and return the providers that it keeps."""
    authorize(actor, Permission.MANAGE_USERS, customer)
    if role not in CUSTOMER_ROLES and not actor.has_perm(Permission.ADMINISTER):
        raise PermissionDenied
    if role in CUSTOMER_ROLES and customer is None:
        raise InvalidInput(_("Choose the customer that they work for."), field="customer")
    if role not in CUSTOMER_ROLES and customer is not None:
        raise InvalidInput(_("Staff and admins belong to no customer."), field="customer")
    if role in PROVIDER_ROLES and not providers:
        raise InvalidInput(_("Choose at least one provider."), field="providers")
    return list(providers) if role in PROVIDER_ROLES else []


def _checked_duties(role: str, duties: list[str] | None) -> list[str]:
    if role != Role.STAFF or duties is None:
        return all_duties()
    if not duties:
        message = _("Choose at least one. Someone who only reads is an auditor.")
        raise InvalidInput(message, field="duties")
    return [duty for duty in all_duties() if duty in duties]
