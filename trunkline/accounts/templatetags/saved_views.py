from typing import Any

from django import template

from trunkline.accounts.lists.models import SavedView
from trunkline.accounts.lists.operations import may_delete

register = template.Library()


@register.filter
def saved_views(request: Any) -> list[tuple[SavedView, bool]]:
    """Those of this list, each with whether the user may delete it."""
    views = SavedView.visible_to(request.user).filter(path=request.path)
    return [(view, may_delete(request.user, view)) for view in views]
