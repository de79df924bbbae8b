"""Who is acting, and whether they may."""

from django.core.exceptions import PermissionDenied

from trunkline.accounts.models import Scoped, User
from trunkline.accounts.roles import Permission


class System:
    """The portal itself, when a deadline passes or a command runs."""

    def has_perm(self, permission: str) -> bool:
        return True


SYSTEM = System()

Actor = User | System


def author(actor: Actor) -> User | None:
    return actor if isinstance(actor, User) else None


def authorize(actor: Actor, permission: Permission, record: Scoped | None = None) -> None:
    """Raise unless the actor has the permission and may see the record."""
    if not actor.has_perm(permission):
        raise PermissionDenied
    if record is None or isinstance(actor, System):
        return
    if not record.visible_to(actor).filter(pk=record.pk).exists():
        raise PermissionDenied
