from functools import cached_property
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import ASCIIUsernameValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models.base import NOTHING, Scoped, Tracked
from trunkline.accounts.models.parties import Customer, Provider
from trunkline.accounts.roles import (
    CUSTOMER_ROLES,
    Permission,
    Role,
    all_duties,
    is_permitted,
)
from trunkline.accounts.viewers import Viewer
from trunkline.core import clock

_CUSTOMER_ROLES_HAVE_A_CUSTOMER = Q(role__in=CUSTOMER_ROLES, customer__isnull=False) | (
    ~Q(role__in=CUSTOMER_ROLES) & Q(customer__isnull=True)
)


class UserManager(BaseUserManager["User"]):
    def create_superuser(self, username: str, password: str | None, **details: Any) -> "User":
        admin = self.model(username=username, role=Role.ADMIN, **details)
        admin.set_password(password)
        admin.save()
        return admin


class User(AbstractBaseUser, Tracked):
    """A person who signs in: an admin, one of a provider's staff, or someone at a customer."""

    kept_by = Permission.MANAGE_USERS
    changes_with = ("providers",)

    username = models.CharField(
        _("username"), max_length=150, unique=True, validators=[ASCIIUsernameValidator()]
    )
    name = models.CharField(_("name"), max_length=150)
    email = models.EmailField(_("e-mail address"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    customer = models.ForeignKey(
        Customer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        verbose_name=_("customer"),
    )
    providers = models.ManyToManyField(
        Provider, blank=True, related_name="staff", verbose_name=_("providers")
    )
    duties = models.JSONField(_("duties"), default=all_duties, blank=True)
    acts_for_customers = models.BooleanField(_("acts for customers"), default=False)
    is_active = models.BooleanField(_("may sign in"), default=True)
    # An address that takes the place of `email` once its owner has confirmed it.
    new_email = models.EmailField(_("new e-mail address"), blank=True)
    language = models.CharField(max_length=2, blank=True, editable=False)
    browser_language = models.CharField(max_length=2, blank=True, editable=False)
    # Recording each sign-in would bury the real changes in the user's history.
    last_login = None

    objects: ClassVar[UserManager] = UserManager()

    _history_m2m_fields = ["providers"]
    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name", "email"]

    class Meta:
        ordering = ["name"]
        verbose_name = _("user")
        constraints = [
            models.UniqueConstraint(Lower("email"), name="one_user_per_address"),
            models.CheckConstraint(
                condition=_CUSTOMER_ROLES_HAVE_A_CUSTOMER,
                name="customer_roles_have_a_customer",
                violation_error_message=_("Customer roles need a customer; others have none."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.pk])

    def has_perm(self, permission: str, obj: object = None) -> bool:
        return self.is_active and is_permitted(
            permission, self.role, self.duties, self.acts_for_customers
        )

    def further_state(self) -> list[int]:
        return sorted(provider.pk for provider in self.providers.all())

    @property
    def language_in_use(self) -> str:
        """Empty before the first visit."""
        return self.language or self.browser_language

    @property
    def provider_ids(self) -> list[int]:
        return [pk for pk, is_theirs in self._serves.items() if is_theirs]

    @property
    def serves_every_provider(self) -> bool:
        return bool(self._serves) and all(self._serves.values())

    @cached_property
    def _serves(self) -> dict[int, bool]:
        links = set(Provider.objects.order_by().values_list("pk", "staff"))
        return {provider: (provider, self.pk) in links for provider, _staff in links}

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id)


class Invitation(Scoped):
    """An offer of an account, sent by mail, with the role that it will have."""

    changes_with = ("providers",)

    email = models.EmailField(_("e-mail address"))
    role = models.CharField(_("role"), max_length=20, choices=Role)
    customer = models.ForeignKey(
        Customer, models.CASCADE, null=True, blank=True, verbose_name=_("customer")
    )
    providers = models.ManyToManyField(Provider, blank=True, verbose_name=_("providers"))
    duties = models.JSONField(_("duties"), default=all_duties, blank=True)
    secret_hash = models.CharField(max_length=64, unique=True)
    # Nobody, for someone who registered by themselves.
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["email"]

    def __str__(self) -> str:
        return self.email

    @property
    def is_authorised(self) -> bool:
        """It holds only while whoever sent it could send it again."""
        sender = self.invited_by
        if sender is None or sender.has_perm(Permission.ADMINISTER):
            return True
        if sender.has_perm(Permission.SELL):
            return self.customer is not None and self.customer.awaits_first_user
        is_colleague = self.customer_id is not None and self.customer_id == sender.customer_id
        return is_colleague and sender.has_perm(Permission.MANAGE_USERS)

    @classmethod
    def admin_scope(cls, user: Viewer) -> Q:
        return ~Q(invited_by=None)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(customer=user.customer_id) if user.has_perm(Permission.MANAGE_USERS) else NOTHING


class ApiToken(models.Model):
    """A secret with which a program uses the API as one user.

    Only a hash is kept. The first characters are shown, to tell tokens apart.
    """

    changes_with = ()

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    prefix = models.CharField(max_length=12)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=clock.now)
    is_read_only = models.BooleanField(default=False)
    expires_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= clock.now()
