from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.integrations.calendar.deadlines import DeadlineKind
from trunkline.integrations.calendar.sources import for_customers, having
from trunkline.offers.fibre.models import TermsNotice
from trunkline.offers.fibre.notices.actions import notices_for
from trunkline.orders.models import Service
from trunkline.orders.services.queries import services_for


def _lines_with_equipment_out(user: User) -> QuerySet[Service]:
    lines = services_for(user).filter(equipment_return__returned_on=None)
    return lines.annotate(return_by=F("equipment_return__due_on"))


DEADLINE_KINDS = {
    "equipment": DeadlineKind(_("Equipment due back"), _lines_with_equipment_out, "return_by"),
    "terms-notice": DeadlineKind(
        _("Last day to answer the notice"),
        for_customers(having(notices_for, status=TermsNotice.Status.NOTIFIED)),
        "answer_until",
    ),
}
