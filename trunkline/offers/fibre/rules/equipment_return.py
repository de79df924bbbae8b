"""The penalty for returning the provider's equipment late (article 8)."""

from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import FeeResult, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.clauses import PenaltyShare, days_overdue, penalty_of
from trunkline.core.periods import DAY
from trunkline.core.phrases import Days, Phrase
from trunkline.core.schemas import Amount, Count, Day, Label, require_order


class EquipmentReturnInput(RuleInput):
    notified_on: Annotated[Day, Label(_("Termination notified on"))]
    returned_on: Annotated[Day, Label(_("Returned on"))]
    units: Annotated[Count, Label(_("Units"))] = 1
    monthly_fee: Annotated[Amount, Label(_("Monthly fee"))]


class LateReturn(FeeResult, frozen=True):
    days_late: Annotated[int, Label(_("Days late"))]


def equipment_return(request: EquipmentReturnInput, tariff: Tariff) -> LateReturn:
    require_order(request, "notified_on", "returned_on")
    allowed = tariff.limit("return_days")
    late = days_overdue(request.notified_on + allowed * DAY, request.returned_on)
    share = PenaltyShare(
        each=tariff.value("shares", "equipment", "percent"),
        cap_amount=tariff.value("exits", "equipment_cap", "price"),
    )
    breach = Phrase(
        "Allowed: {allowed}. Late by: {late}. Units: {units}.",
        late=Days(late),
        allowed=Days(allowed),
        units=request.units,
    )
    penalty = penalty_of(request.monthly_fee, share, late * request.units, "Art. 8")
    return LateReturn(days_late=late, fee=penalty.amount, steps=[breach, *penalty.steps])


RULE = Rule(
    "fibre.equipment_return",
    _("Returning equipment"),
    _("The penalty for returning the provider's equipment late, after the reminder."),
    EquipmentReturnInput,
    LateReturn,
    equipment_return,
)
