from typing import Annotated

from django.utils.translation import gettext_lazy as _
from pydantic import Field

from trunkline.core.schemas import Count, Label, Month, Schema, Text, listed
from trunkline.offers.leased_lines.circuits import Speed

MAX_PLAN_ROWS = 2000

_SpeedField = Annotated[Speed, listed(str), Label(_("Speed"))]
_Circuits = Annotated[Count, Field(ge=1), Label(_("Circuits"))]
_Town = Annotated[Text, Field(min_length=1)]


class PlanRow(Schema):
    speed: _SpeedField
    town: Annotated[_Town, Label(_("Comune"))]
    count: _Circuits


class CommitmentRow(Schema):
    month: Annotated[Month, Label(_("Month"))]
    speed: _SpeedField
    count: _Circuits
    town_a: Annotated[_Town, Label(_("Comune of site A"))]
    address_a: Annotated[Text, Label(_("Address of site A"))] = ""
    town_b: Annotated[_Town, Label(_("Comune of site B"))]
    address_b: Annotated[Text, Label(_("Address of site B"))] = ""


class PlanRows(Schema):
    """A Piano Annuale."""

    rows: Annotated[
        list[PlanRow], Field(max_length=MAX_PLAN_ROWS), Label(_("Row"), rows_shown=3)
    ] = []


class CommitmentRows(Schema):
    """A PCT. Its months are of one quarter."""

    rows: Annotated[
        list[CommitmentRow], Field(max_length=MAX_PLAN_ROWS), Label(_("Row"), rows_shown=2)
    ] = []
