from datetime import datetime
from typing import Any, ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from django.db.models import Q
from simple_history.models import HistoricalRecords

from trunkline.accounts.roles import CUSTOMER_ROLES, PROVIDER_ROLES, Permission, Role
from trunkline.accounts.viewers import Viewer
from trunkline.core import clock
from trunkline.infrastructure.changes.watching import ChangesWith

NOTHING = Q(pk__in=[])
EVERYTHING = Q()


class Scoped(models.Model):
    """A model that knows who may see its rows.

    Every read starts from `visible_to`. A model that names no scope is for admins only.
    """

    # Each model that the API lists has it: see `infrastructure.changes`.
    changes_with: ClassVar[ChangesWith | None] = None

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, user: Viewer) -> models.QuerySet[Self]:
        rows = cls._default_manager.all()
        if not user.is_active:
            return rows.none()
        if user.role == Role.ADMIN:
            return rows.filter(cls.admin_scope(user))
        if user.role in PROVIDER_ROLES:
            return rows.filter(cls.staff_scope(user))
        if user.role in CUSTOMER_ROLES and user.customer_id:
            return rows.filter(cls.customer_scope(user))
        return rows.none()

    @classmethod
    def admin_scope(cls, user: Viewer) -> Q:
        return EVERYTHING

    @classmethod
    def staff_scope(cls, user: Viewer) -> Q:
        return NOTHING

    @classmethod
    def customer_scope(cls, user: Viewer) -> Q:
        return NOTHING


class Tracked(Scoped):
    """Master data: every version is kept, with its author."""

    kept_by: ClassVar[Permission] = Permission.ADMINISTER
    changes_with: ClassVar[ChangesWith | None] = ()

    history = HistoricalRecords(inherit=True, excluded_fields=["password", "browser_language"])

    class Meta:
        abstract = True

    def save_as(self, author: AbstractBaseUser | None, **options: Any) -> None:
        self._history_user = author
        self.save(**options)

    @property
    def _history_date(self) -> datetime:
        return clock.now()
