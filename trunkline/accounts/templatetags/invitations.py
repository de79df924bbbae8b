from django import template
from django.db.models import QuerySet

from trunkline.accounts.models import Invitation, User
from trunkline.core import clock

register = template.Library()


@register.filter
def open_invitations(user: User) -> QuerySet[Invitation]:
    return Invitation.visible_to(user).filter(expires_at__gt=clock.now()).select_related("customer")
