"""The penalty for returning the provider's equipment late (article 8)."""

from fractions import Fraction
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import FeeResult, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.money import percent_of, round_half_up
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
    late = max((request.returned_on - request.notified_on).days - allowed, 0)
    percent, cap = (
        tariff.value("shares", "equipment", "percent"),
        tariff.value("exits", "equipment_cap", "price"),
    )
    fee = round_half_up(
        min(percent_of(request.monthly_fee * late * request.units, percent), Fraction(cap))
    )
    step = Phrase(
        "{late} past {allowed} × {units} × {percent}% of {monthly}, at most {cap} = {result}.",
        late=Days(late),
        allowed=Days(allowed),
        units=request.units,
        percent=percent,
        monthly=request.monthly_fee,
        cap=cap,
        result=fee,
        clause="Art. 8",
    )
    return LateReturn(days_late=late, fee=fee, steps=[step])


RULE = Rule(
    "fibre.equipment_return",
    _("Returning equipment"),
    _("The penalty for returning the provider's equipment late, after the reminder."),
    EquipmentReturnInput,
    LateReturn,
    equipment_return,
)
