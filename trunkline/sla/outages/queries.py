from django.db.models import Count, Q, QuerySet

from trunkline.accounts.models import User
from trunkline.sla.models import Outage, Ticket


def outages_for(user: User) -> QuerySet[Outage]:
    still_open = Count("tickets", filter=Q(tickets__status=Ticket.Status.OPEN))
    counted = Outage.visible_to(user).annotate(ticket_count=Count("tickets"), open_count=still_open)
    return counted.select_related("provider").order_by("-pk")
