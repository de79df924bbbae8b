"""The steps of a delivery, as an admin plans them for a product, and the plans that we ship."""

from collections.abc import Sequence
from typing import Annotated, Self

from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop
from pydantic import Field

from trunkline.core.errors import InvalidFields
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Flag, Label, Schema, Text

MOST_STEPS = 30
_Name = Annotated[Text, Field(min_length=1, max_length=60)]


class PlanStep(Schema):
    """One step. `waits_for` has the numbers of earlier steps, counted from 1."""

    name: Annotated[_Name, Label(_("Name"))]
    team: Annotated[_Name, Label(_("Team"))]
    days: Annotated[int, Field(strict=True, ge=0, le=500), Label(_("Working days"))]
    waits_for: Annotated[
        str,
        Field(pattern=r"^[0-9, ]*$", max_length=100),
        Label(_("Waits for the steps"), _("Their numbers, as in 1, 2. Empty to begin at once.")),
    ] = ""
    is_milestone: Annotated[Flag, Label(_("The customer sees it"))] = False
    is_customers: Annotated[Flag, Label(_("It is the customer's to do"))] = False
    is_visit: Annotated[Flag, Label(_("It is done at the appointment"))] = False

    @property
    def after(self) -> list[int]:
        return sorted({int(number) for number in self.waits_for.replace(",", " ").split()})

    def shown(self) -> Self:
        return self.model_copy(update={"name": worded(self.name), "team": worded(self.team)})


class PlanSteps(Schema):
    steps: Annotated[list[PlanStep], Field(max_length=MOST_STEPS), Label(_("Step"))] = []

    def checked(self) -> list[PlanStep]:
        """As they are stored. A step waits only for earlier ones, so no plan has a loop."""
        faults = {
            f"steps.{index}.waits_for": str(_("A step can wait only for steps above it."))
            for index, step in enumerate(self.steps)
            if not all(1 <= number <= index for number in step.after)
        }
        if faults:
            raise InvalidFields(faults)
        return [
            step.model_copy(update={"name": as_stored(step.name), "team": as_stored(step.team)})
            for step in self.steps
        ]


# These are stored in English, and shown in each reader's language.
SURVEY, PERMIT, BUILD = gettext_noop("Survey"), gettext_noop("Permit"), gettext_noop("Build")
EQUIPMENT, INSTALLATION = gettext_noop("Equipment"), gettext_noop("Installation")
CONFIGURATION, TEST = gettext_noop("Configuration"), gettext_noop("Test")
DISPATCH = gettext_noop("Dispatch")
PLANNING, FIELD = gettext_noop("Planning"), gettext_noop("Field work")
LOGISTICS, NETWORK = gettext_noop("Logistics"), gettext_noop("Network operations")
_OURS = (
    *(SURVEY, PERMIT, BUILD, EQUIPMENT, INSTALLATION, CONFIGURATION, TEST, DISPATCH),
    *(PLANNING, FIELD, LOGISTICS, NETWORK),
)


def name_of(name: str) -> Phrase:
    return Phrase.from_json({"text": name}) if name in _OURS else Phrase.of(name)


def worded(name: str) -> str:
    return str(name_of(name))


def as_stored(typed: str) -> str:
    return next((name for name in _OURS if worded(name).casefold() == typed.casefold()), typed)


def _step(name: str, team: str, days: int, after: str = "", **flags: bool) -> PlanStep:
    return PlanStep(name=name, team=team, days=days, waits_for=after, **flags)


SHIPPED: dict[str, Sequence[PlanStep]] = {
    "built": (
        _step(SURVEY, PLANNING, 3, is_milestone=True),
        _step(PERMIT, PLANNING, 5, "1"),
        _step(BUILD, FIELD, 8, "2", is_milestone=True),
        _step(EQUIPMENT, LOGISTICS, 5, "1"),
        _step(INSTALLATION, FIELD, 2, "3, 4", is_milestone=True, is_visit=True),
        _step(TEST, NETWORK, 1, "5", is_milestone=True),
    ),
    "installed": (
        _step(SURVEY, PLANNING, 2, is_milestone=True),
        _step(EQUIPMENT, LOGISTICS, 4, "1"),
        _step(INSTALLATION, FIELD, 2, "2", is_milestone=True, is_visit=True),
        _step(TEST, NETWORK, 1, "3", is_milestone=True),
    ),
    "configured": (
        _step(CONFIGURATION, NETWORK, 3, is_milestone=True),
        _step(TEST, NETWORK, 1, "1", is_milestone=True),
    ),
    "shipped": (
        _step(EQUIPMENT, LOGISTICS, 2),
        _step(DISPATCH, LOGISTICS, 2, "1", is_milestone=True),
    ),
}


def length_of(steps: Sequence[PlanStep]) -> int:
    """In working days, along its longest chain."""
    ends: list[int] = []
    for step in steps:
        ends.append(max((ends[number - 1] for number in step.after), default=0) + step.days)
    return max(ends, default=0)


def fitted(steps: Sequence[PlanStep], days: int) -> list[PlanStep]:
    """Shortened in proportion, if they take longer than that."""
    length = length_of(steps)
    if length <= days:
        return list(steps)
    return [step.model_copy(update={"days": step.days * days // length}) for step in steps]
