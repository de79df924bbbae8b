from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _

from trunkline.accounts.access import authorize
from trunkline.accounts.lists.models import SavedView
from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.core.errors import InvalidInput
from trunkline.infrastructure.locking import lock
from trunkline.web.pages import ListPage

MOST_VIEWS_OF_A_LIST = 30
_NOT_KEPT = ("page", "export", "options")


@transaction.atomic
def save_view(*, actor: User, address: str, name: str, is_shared: bool = False) -> SavedView:
    """It takes the place of the actor's view of that list with the same name."""
    authorize(actor, Permission.VIEW)
    path, query = _parts_of(address, actor)
    lock(actor)
    own = SavedView.objects.filter(owner=actor, path=path)
    if own.exclude(name=name).count() >= MOST_VIEWS_OF_A_LIST:
        message = _("You have %(count)s views of this list. Delete one first.")
        raise InvalidInput(message % {"count": MOST_VIEWS_OF_A_LIST})
    view, _is_new = SavedView.objects.update_or_create(
        owner=actor, path=path, name=name, defaults={"query": query, "is_shared": is_shared}
    )
    return view


def may_delete(user: User, view: SavedView) -> bool:
    """Whoever manages its owner's account may clear a shared one away."""
    return view.owner_id == user.pk or user.has_perm(Permission.MANAGE_USERS)


def delete_view(*, actor: User, view: SavedView) -> None:
    authorize(actor, Permission.VIEW, view)
    if not may_delete(actor, view):
        raise PermissionDenied
    view.delete()


def _parts_of(address: str, user: User) -> tuple[str, str]:
    try:
        parts = urlsplit(address)
        page: Any = getattr(resolve(parts.path).func, "view_class", object)
    except (Resolver404, ValueError):
        page = object
    if not (issubclass(page, ListPage) and user.has_perm(page.permission)) or parts.path[200:]:
        raise InvalidInput(_("This is not the address of a list."), field="address")
    kept = [(name, value) for name, value in parse_qsl(parts.query) if name not in _NOT_KEPT]
    return parts.path, urlencode(kept)
