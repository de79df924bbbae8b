from django.utils.translation import gettext_lazy as _

from trunkline.sla.tickets.forms import ServicesForm, optional_time
from trunkline.web.forms import LongTextField


class OutageForm(ServicesForm):
    description = LongTextField(
        label=_("What is wrong?"), help_text=_("Each of their customers reads this.")
    )
    reported_at = optional_time(_("Since"))
