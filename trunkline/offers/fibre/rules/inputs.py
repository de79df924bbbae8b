"""Fields that several rules ask for."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.core.schemas import Label, listed
from trunkline.offers.fibre.choices import CommitmentMonths, LineSpeed, Sla

SpeedField = Annotated[LineSpeed, listed(int), Label(_("Speed"))]
CommitmentField = Annotated[CommitmentMonths, listed(int), Label(_("Commitment"))]
SlaField = Annotated[Sla, Label(_("Service level"))]

MONTHLY_FEE = Label(_("Monthly fee"), _("The line, with its Collecte Nationale and SLA Plus."))
