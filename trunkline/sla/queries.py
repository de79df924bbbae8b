from django.db.models import QuerySet

from trunkline.accounts.models import User
from trunkline.sla.models import Penalty


def penalties_for(user: User) -> QuerySet[Penalty]:
    return Penalty.visible_to(user).select_related("agreement__customer")
