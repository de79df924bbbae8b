from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeAlias, cast

from django.db import models
from django.db.models import Q
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import Agreement, Invitation, Provider, Tracked, User
from trunkline.accounts.offers import OFFERS, Offer
from trunkline.accounts.roles import Role
from trunkline.accounts.secrets import hash_secret
from trunkline.accounts.viewers import Viewer
from trunkline.core import clock
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.encryption.fields import EncryptedTextField

HISTORY_SHOWN = 30

Shown: TypeAlias = "StrOrPromise | Phrase"


@dataclass(frozen=True)
class HistoryEntry:
    at: datetime
    author: User | None
    is_creation: bool
    changes: list[tuple[str, Shown, Shown]]


def revisions(record: Tracked) -> list[HistoryEntry]:
    """Who changed which field from what to what, newest first."""
    versions = list(record.history.select_related("history_user")[: HISTORY_SHOWN + 1])
    result = []
    for newer, older in zip(versions[:HISTORY_SHOWN], [*versions[1:], None], strict=False):
        changes = changes_between(record, newer, older) if older else []
        if changes or newer.history_type == "+":
            result.append(HistoryEntry(newer.history_date, newer.history_user, not older, changes))
    return result


def changes_between(record: Tracked, newer: Any, older: object) -> list[tuple[str, Shown, Shown]]:
    changes = []
    for change in newer.diff_against(older, foreign_keys_are_objs=True).changes:
        field: Any = record._meta.get_field(change.field)
        shown = shown_value(field, change.old), shown_value(field, change.new)
        changes.append((field.verbose_name, *shown))
    return changes


def shown_value(field: Any, value: Any) -> Shown:
    """Labels and days are not worded yet, since the audit log keeps them for any reader."""
    if isinstance(field, EncryptedTextField):
        return "•••" if value else "—"
    if isinstance(field, models.ManyToManyField):
        return ", ".join(str(row[field.m2m_reverse_field_name()]) for row in value) or "—"
    if isinstance(value, bool):
        return gettext_lazy("yes") if value else gettext_lazy("no")
    if isinstance(value, date) and not isinstance(value, datetime):
        return Phrase.of(value)
    if field.name == "logo" and value:
        # It holds the picture's digest.
        return gettext_lazy("a picture")
    if isinstance(value, list):
        return ", ".join(
            f"({shown_value(field, e)})" if isinstance(e, dict) else str(e) for e in value
        )
    if isinstance(value, dict):
        return ", ".join(str(entry).replace("_", " ") for entry in value.values())
    if value in (None, ""):
        return "—"
    label = dict(field.flatchoices).get(value, value)
    return cast(StrOrPromise, label) if isinstance(label, Promise) else str(label)


def agreements_in_force(user: User, **which: object) -> list[Agreement]:
    agreements = Agreement.visible_to(user).filter(**which).select_related("provider", "customer")
    return [agreement for agreement in agreements if agreement.is_in_force]


def people_of(provider: Provider | models.QuerySet[Provider]) -> models.QuerySet[User]:
    """Those who can work on the orders of a provider, or of any of several."""
    providers = [provider] if isinstance(provider, Provider) else provider
    staff = User.objects.filter(providers__in=providers).values("pk")
    theirs = Q(role=Role.ADMIN) | Q(role=Role.STAFF, pk__in=staff)
    return User.objects.filter(theirs, is_active=True)


def user_signing_in_as(name: str) -> User | None:
    return User.objects.filter(Q(username__iexact=name) | Q(email__iexact=name)).first()


def open_invitation(secret: str) -> Invitation | None:
    invitation = Invitation.objects.filter(
        secret_hash=hash_secret(secret), expires_at__gt=clock.now()
    ).first()
    return invitation if invitation and invitation.is_authorised else None


def offers_of(user: Viewer) -> list[Offer]:
    """Those of the user's agreements and, for staff and admins, those that their providers sell."""
    providers = (
        []
        if user.customer_id
        else list(Provider.visible_to(user).only("offers", "sells_own_offers"))
    )
    keys = {offer.key for offer in OFFERS if any(each.sells(offer.key) for each in providers)}
    if len(keys) < len(OFFERS.keys()):
        agreed = Agreement.visible_to(user).order_by().values_list("offer_key", flat=True)
        keys.update(agreed.distinct())
    return [offer for offer in OFFERS if offer.key in keys]


def own_offers_closed_to(user: Viewer) -> list[str]:
    """The keys of those that the user neither has nor sells. Even their names are private."""
    own = {offer.key for offer in OFFERS if offer.is_own}
    if not own or user.role == Role.ADMIN:
        return []
    return sorted(own - {offer.key for offer in offers_of(user)})


def offers_in_use() -> list[Offer]:
    """The installation's own offers, and those that a provider sells or an agreement is for.

    Lists and choices keep to these. Until there is a provider, nothing has been ruled out.
    """
    providers = list(Provider.objects.only("offers", "sells_own_offers"))
    if not providers or not all(each.has_chosen_offers for each in providers):
        return list(OFFERS)
    keys = {key for each in providers for key in each.offers}
    keys.update(Agreement.objects.order_by().values_list("offer_key", flat=True).distinct())
    return [offer for offer in OFFERS if offer.is_own or offer.key in keys]


def offer_keys_in_use() -> list[str]:
    return [offer.key for offer in offers_in_use()]


def keep_to_offers_in_use(field: Any, user: Viewer | None = None) -> None:
    """Shorten a page's menu of offers. The field still takes any, for the API and old links."""
    shown = {"", *offer_keys_in_use()} - set(own_offers_closed_to(user) if user else ())
    field.widget.choices = [choice for choice in field.widget.choices if choice[0] in shown]
