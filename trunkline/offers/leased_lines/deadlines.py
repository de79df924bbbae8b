from django.utils.translation import gettext_lazy as _

from trunkline.integrations.calendar.deadlines import DeadlineKind
from trunkline.integrations.calendar.sources import for_customers, having
from trunkline.offers.leased_lines.models import AnnualPlan, Study
from trunkline.offers.leased_lines.plans.queries import plans_for
from trunkline.offers.leased_lines.studies.queries import studies_for

DEADLINE_KINDS = {
    "study": DeadlineKind(
        _("Study due"), having(studies_for, status=Study.Status.REQUESTED), "due_on"
    ),
    "study-validity": DeadlineKind(
        _("Last day of the study"),
        for_customers(having(studies_for, status=Study.Status.FEASIBLE)),
        "valid_until",
    ),
    "plan": DeadlineKind(
        _("Answer to the plan due"),
        having(plans_for, status=AnnualPlan.Status.FILED),
        "answer_due_on",
    ),
}
