from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.urls import reverse

from trunkline.accounts.access import Actor
from trunkline.accounts.contacts.models import addresses_for
from trunkline.accounts.models import Customer, Provider, User
from trunkline.accounts.roles import Role
from trunkline.activity.models import Notification, Preferences
from trunkline.activity.models.notifications import Channel
from trunkline.activity.topics import PURPOSES, Topic
from trunkline.core import clock
from trunkline.core.phrases import Phrase

KEPT_FOR = timedelta(days=90)


@dataclass(frozen=True)
class News:
    """Something to tell people about one record.

    `customers` are those whose people may read it, unless it `is_private` to the provider.
    """

    topic: Topic
    reference: str
    path: str
    sentence: Phrase
    provider: Provider
    customers: Sequence[Customer]
    is_private: bool = False
    # Those of the customers' contacts who get it, if not the topic's.
    purposes: Sequence[str] = ()

    def addresses_of(self, customer: Customer) -> list[str]:
        return addresses_for(customer, *(self.purposes or [PURPOSES[self.topic]]))


def notify(news: News, actor: Actor, addresses: Collection[str]) -> set[str]:
    """Show the news to those who want it in the portal, and return the addresses to mail it to.

    A customer's own address stands for its contacts. They always get it, whatever a user with the
    same address prefers, since notices under a contract go there.
    """
    addressed = [customer for customer in news.customers if customer.email in addresses]
    recipients = set(addresses) - {customer.email for customer in addressed}
    contacts = {address for customer in addressed for address in news.addresses_of(customer)}
    mailboxes = {news.provider.email, news.provider.escalation_email, *contacts}
    recipients |= contacts | (mailboxes & set(addresses))
    notifications = []
    for user in _audience(news, addresses):
        preferences, is_addressed = Preferences.of(user), user.email in addresses
        is_news = user != actor
        if not preferences.reach(news.topic, Channel.MAIL).covers(is_addressed=is_addressed):
            recipients -= {user.email} - mailboxes
        elif is_news:
            recipients.add(user.email)
        in_portal = preferences.reach(news.topic, Channel.PORTAL)
        if is_news and in_portal.covers(is_addressed=is_addressed):
            notifications.append(
                Notification(
                    user=user,
                    provider=news.provider,
                    customer_id=user.customer_id or news.customers[0].pk,
                    topic=news.topic,
                    reference=news.reference,
                    path=news.path,
                    sentence=news.sentence,
                )
            )
    Notification.objects.bulk_create(notifications)
    return recipients - {""}


def _audience(news: News, addresses: Collection[str]) -> QuerySet[User]:
    """Those who are addressed in person, and all who work for a company that is."""
    customers = [] if news.is_private else news.customers
    people = Q(email__in=addresses) & (Q(customer=None) | Q(customer__in=customers))
    people |= Q(customer__in=[customer for customer in customers if customer.email in addresses])
    if {news.provider.email, news.provider.escalation_email} & set(addresses) - {""}:
        people |= Q(role=Role.ADMIN) | Q(role=Role.STAFF, pk__in=news.provider.staff.values("pk"))
    return User.objects.filter(people, is_active=True).select_related("preferences").order_by()


def unread(user: User) -> QuerySet[Notification]:
    return Notification.visible_to(user).filter(is_read=False).order_by()


def mark_read(*, actor: User, reference: str | None = None) -> None:
    """All the actor's notifications, or those about one thing."""
    waiting = unread(actor) if reference is None else unread(actor).filter(reference=reference)
    # Most page views have nothing to mark, and should not wait for SQLite's write lock.
    if waiting.exists():
        waiting.update(is_read=True)


def set_preferences(*, actor: User, choices: Mapping[str, str]) -> Preferences:
    return Preferences.objects.update_or_create(user=actor, defaults={"choices": dict(choices)})[0]


def forget_old_notifications() -> None:
    Notification.objects.filter(created_at__lt=clock.now() - KEPT_FOR).delete()


def unlink_news(reference: str, customer: Customer) -> None:
    """For a subject that this customer can no longer open: its news then lead to their list."""
    news = Notification.objects.filter(user__customer=customer, reference=reference)
    news.update(path=reverse("notification-list"))
