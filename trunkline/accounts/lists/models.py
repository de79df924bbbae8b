from django.db import models
from django.db.models import Q

from trunkline.accounts.models.base import Scoped
from trunkline.accounts.models.users import User
from trunkline.accounts.roles import Role
from trunkline.accounts.viewers import Viewer


class SavedView(Scoped):
    """A list's filters, columns and order, kept under a name.

    A shared one is offered to its owner's colleagues too. Each still sees only their own rows.
    """

    changes_with = ()

    owner = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=60)
    path = models.CharField(max_length=200)
    query = models.TextField(blank=True)
    is_shared = models.BooleanField(default=False)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["owner", "path", "name"], name="one_view_per_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def address(self) -> str:
        return f"{self.path}?{self.query}".removesuffix("?")

    @classmethod
    def admin_scope(cls, user: Viewer) -> Q:
        return Q(owner=user.pk) | Q(is_shared=True, owner__customer=None)

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        # A view may name a customer, so it stays with those who serve the same providers.
        elsewhere = User.providers.through.objects.exclude(provider__in=user.provider_ids)
        colleagues = Q(owner__customer=None) & ~Q(owner__in=elsewhere.values("user"))
        if not user.serves_every_provider:
            colleagues &= ~Q(owner__role=Role.ADMIN)
        return Q(owner=user.pk) | Q(colleagues, is_shared=True)

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return Q(owner=user.pk) | Q(is_shared=True, owner__customer=user.customer_id)
