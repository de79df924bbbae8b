from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import Scoped, Tracked
from trunkline.accounts.models.users import User
from trunkline.core import clock
from trunkline.core.fields import PhraseField
from trunkline.infrastructure.seals import Seal


class SignInPolicy(Tracked):
    """An installation's rules for signing in. Its one row exists once an admin has saved it."""

    class Who(models.TextChoices):
        NOBODY = "nobody", _("Nobody: each user chooses")
        STAFF = "staff", _("Staff and admins")
        EVERYONE = "everyone", _("Everyone")

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    two_factor_for = models.CharField(
        _("who must use an authenticator app"), max_length=10, choices=Who, default=Who.NOBODY
    )

    class Meta:
        verbose_name = _("policy")
        verbose_name_plural = "sign-in policies"
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_sign_in_policy")]

    def __str__(self) -> str:
        return str(_("Signing in"))

    def get_absolute_url(self) -> str:
        return reverse("sign-in-policy")

    @classmethod
    def current(cls) -> "SignInPolicy":
        return cls.objects.first() or cls()

    def binds(self, user: User) -> bool:
        is_staff = user.customer_id is None
        return self.two_factor_for == self.Who.EVERYONE or (
            self.two_factor_for == self.Who.STAFF and is_staff
        )


class AuditEntry(Scoped):
    """A line of the audit log: who did what, when and from where.

    Without a `user`, it was the portal or a stranger.
    """

    class Kind(models.TextChoices):
        SIGN_IN = "sign_in", _("Sign-ins")
        REFUSED = "refused", _("Failed sign-ins")
        ACCESS = "access", _("Passwords, keys and invitations")
        RECORD = "record", _("Master data and prices")
        WORK = "work", _("Orders, faults and money")

    seals = (Seal("UPDATE"),)
    changes_with = ()

    at = models.DateTimeField(default=clock.now, db_index=True)
    kind = models.CharField(max_length=10, choices=Kind)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    about = models.CharField(max_length=200, blank=True)
    path = models.CharField(max_length=200, blank=True)
    sentence = PhraseField()
    network_address = models.CharField(max_length=45, blank=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["kind", "id"])]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return str(self.sentence)
