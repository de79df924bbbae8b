from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Customer, Provider, Scoped, User
from trunkline.accounts.viewers import Viewer
from trunkline.activity.topics import Topic
from trunkline.core import clock
from trunkline.core.fields import PhraseField


class Reach(models.TextChoices):
    NOTHING = "nothing", _("Nothing")
    MINE = "mine", _("Only mine")
    ALL = "all", _("All my company’s")

    def covers(self, *, is_addressed: bool) -> bool:
        return self is Reach.ALL or (self is Reach.MINE and is_addressed)


class Channel(models.TextChoices):
    PORTAL = "portal", _("In the portal")
    MAIL = "mail", _("By mail")


class Preferences(models.Model):
    """What one user wants to be told, as `choices` such as {"ticket_mail": "all"}."""

    USUAL = {Channel.PORTAL: Reach.ALL, Channel.MAIL: Reach.MINE}

    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="preferences")
    choices = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.user)

    @classmethod
    def of(cls, user: User) -> "Preferences":
        return getattr(user, "preferences", None) or cls(user_id=user.pk)

    @staticmethod
    def key(topic: Topic, channel: Channel) -> str:
        return f"{topic.value}_{channel.value}"

    def reach(self, topic: Topic, channel: Channel) -> Reach:
        return Reach(self.choices.get(self.key(topic, channel), self.USUAL[channel]))


class Notification(Scoped):
    """News for one user, under the bell.

    It keeps both parties, so that someone who changes employer leaves the old news behind.
    """

    changes_with = ()

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    provider = models.ForeignKey(Provider, models.CASCADE, related_name="+", db_index=False)
    customer = models.ForeignKey(Customer, models.CASCADE, related_name="+", db_index=False)
    topic = models.CharField(max_length=10, choices=Topic)
    reference = models.CharField(max_length=30)
    path = models.CharField(max_length=200)
    sentence = PhraseField()
    created_at = models.DateTimeField(default=clock.now, db_index=True)
    is_read = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(
                fields=["user", "reference"], condition=Q(is_read=False), name="unread_by_user"
            )
        ]

    def __str__(self) -> str:
        return f"{self.reference}: {self.sentence}"

    def get_absolute_url(self) -> str:
        return reverse("notification", args=[self.pk])

    @classmethod
    def visible_to(cls, user: Viewer) -> models.QuerySet[Self]:
        return super().visible_to(user).filter(user=user)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return Q(provider__in=user.provider_ids)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id)
