from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import QuerySet
from django_stubs_ext import StrOrPromise

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.core import clock
from trunkline.core.registry import Registry

LOOKING_BACK = timedelta(days=60)
LOOKING_AHEAD = timedelta(days=400)
MOST_OF_A_KIND = 500


@dataclass(frozen=True)
class DeadlineKind:
    """A kind of date that the calendar shows.

    `rows` are what a user may see and is still open; `field` is a day, or a moment `_at`.
    """

    title: StrOrPromise
    rows: Callable[[User], QuerySet[Any]]
    field: str
    end_field: str = ""
    permission: Permission = Permission.VIEW


DEADLINES = Registry[DeadlineKind]()


@dataclass(frozen=True)
class Deadline:
    """An entry of the calendar: a whole `day`, unless it has a moment `at`."""

    kind: str
    title: str
    reference: str
    description: str
    path: str
    day: date
    at: datetime | None
    until: datetime | None


def deadlines_for(user: User) -> list[Deadline]:
    found = [
        _deadline(key, record, user)
        for key in DEADLINES.keys()  # noqa: SIM118
        if user.has_perm(DEADLINES[key].permission)
        for record in _nearest(DEADLINES[key], user)
    ]
    return sorted(found, key=lambda each: (each.day, each.at.time() if each.at else time.max))


def _nearest(kind: DeadlineKind, user: User) -> list[object]:
    """What is overdue has a limit of its own, so that it never crowds out what is to come."""
    rows = kind.rows(user)
    now = clock.now() if kind.field.endswith("_at") else clock.now().date()
    ahead = rows.filter(**{f"{kind.field}__range": (now, now + LOOKING_AHEAD)})
    past = rows.filter(**{f"{kind.field}__lt": now, f"{kind.field}__gte": now - LOOKING_BACK})
    return [
        *past.order_by(f"-{kind.field}", "pk")[:MOST_OF_A_KIND],
        *ahead.order_by(kind.field, "pk")[:MOST_OF_A_KIND],
    ]


def _deadline(key: str, record: Any, user: User) -> Deadline:
    kind, agreement = DEADLINES[key], getattr(record, "agreement", None)
    due, at, until = getattr(record, kind.field), None, None
    if isinstance(due, datetime):
        zone = (agreement or record.provider).zone
        at = due.astimezone(zone)
        until = getattr(record, kind.end_field).astimezone(zone) if kind.end_field else None
    whose = agreement.customer if agreement and not user.customer_id else None
    words = (whose, getattr(record, "label", None) or getattr(record, "reason", None))
    return Deadline(
        kind=key,
        title=str(kind.title),
        reference=record.reference,
        description=": ".join(str(each) for each in words if each),
        path=record.get_absolute_url(),
        day=at.date() if at else due,
        at=at,
        until=until,
    )
