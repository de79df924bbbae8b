"""Signalling data, the four groups of tests, and the agreed date (§3.11.4, §4)."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm
from trunkline.activity.transitions import Transition
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.figures import Figure
from trunkline.core.money import ZERO
from trunkline.core.periods import Span
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import require_within
from trunkline.offers.interconnect.choices import TestGroup
from trunkline.offers.interconnect.product_keys import LPSS
from trunkline.orders.models import Order, Status
from trunkline.sla.delivery.terms import DelayCause, DelayTotals, DeliverySchedule, DeliveryTerms
from trunkline.web.forms import LongTextField, WordsField

_GROUPS = list(TestGroup)
LARGEST_POINT_CODE = 2**14 - 1


class AgreedDate(DeliveryTerms):
    causes: Mapping[str, DelayCause] = {}

    def schedule(self, order: Order, adjustments: DelayTotals, tariff: Tariff) -> DeliverySchedule:
        assert order.accepted_on is not None
        assert order.promised_on is not None
        step = Phrase("Both sides agreed on {day}.", day=order.promised_on, clause="§4.4")
        return DeliverySchedule(order.accepted_on, order.promised_on, [step])

    def can_agree_date(self, order: Order) -> bool:
        return order.product_key != LPSS or groups_passed(order) == _GROUPS

    def penalty(self, order: Order, day: date, monthly_fee: Decimal, tariff: Tariff) -> Figure:
        return Figure(amount=ZERO, steps=[Phrase("This date is only indicative.")])


def groups_passed(order: Order) -> list[TestGroup]:
    """A failure sends the tests back to its group: those after it must be run again."""
    count = 0
    for test in order.launch_tests.all():
        place = _GROUPS.index(TestGroup(test.group))
        count = max(count, place + 1) if test.has_passed else place
    return _GROUPS[:count]


def _is_being_tested(order: Order) -> bool:
    return order.product_key == LPSS and order.promised_on is None


_IN_PROGRESS = (Status.ACCEPTED, Status.QUERIED)
GIVE_DATA = Transition(Permission.ORDER, _IN_PROGRESS, when=_is_being_tested)
RECORD_TEST = Transition(Permission.DELIVER, _IN_PROGRESS, when=_is_being_tested)


@transaction.atomic
def give_signalling_data(
    *, actor: User, order: Order, point_codes: Sequence[str], circuits: Sequence[str]
) -> None:
    GIVE_DATA.begin(actor, order)
    codes, agreed = (
        [_point_code(text) for text in point_codes],
        order.answers.get("voice_circuits", 0),
    )
    if len(set(codes)) < len(codes):
        raise InvalidInput(_("A point code is given twice."), field="point_codes")
    counts = [int(text) for text in circuits if re.fullmatch("[0-9]{1,5}", text)]
    if not len(counts) == len(circuits) == len(codes) or sum(counts) != agreed:
        message = _("Give one number for each point code. Together they must be %(count)s.")
        raise InvalidInput(message % {"count": agreed}, field="circuits")
    order.facts["signalling"] = [
        {"point_code": code, "circuits": count} for code, count in zip(codes, counts, strict=True)
    ]
    order.save()
    sentence = Phrase(
        "Signalling data given, for point codes {codes}.", codes=[str(code) for code in codes]
    )
    timeline.record(order, actor, sentence, tell=order.staff_addresses())


@transaction.atomic
def record_test(
    *, actor: User, order: Order, group: str, tested_on: date, has_passed: bool, notes: str = ""
) -> None:
    RECORD_TEST.begin(actor, order)
    tested, passed, latest = TestGroup(group), groups_passed(order), order.launch_tests.last()
    if _GROUPS.index(tested) > len(passed):
        message = _("%(group)s must pass first (§4.2).") % {"group": _GROUPS[len(passed)].label}
        raise NotOffered(message, field="group")
    if tested is TestGroup.SIGNALLING and "signalling" not in order.facts:
        raise NotOffered(
            _("The operator has yet to give its signalling data (§3.11.4)."), field="group"
        )
    require_within(
        tested_on,
        Span(latest.tested_on if latest else order.placed_on, order.agreement.today),
        "tested_on",
    )
    order.launch_tests.create(group=group, tested_on=tested_on, has_passed=has_passed, notes=notes)
    sentence = (
        Phrase("{group} passed on {day}.", group=tested.label, day=tested_on)
        if has_passed
        else Phrase(
            "{group} failed on {day}, and will be repeated.", group=tested.label, day=tested_on
        )
    )
    timeline.record(order, actor, sentence, remark=notes, tell=order.customer_addresses())


def _point_code(text: str) -> int:
    """Fourteen bits, as one number or in groups of 3, 8 and 3."""
    if grouped := re.fullmatch(r"([0-7])-([0-9]{1,3})-([0-7])", text):
        zone, area, point = map(int, grouped.groups())
        if area < 2**8:
            return zone << 11 | area << 3 | point
    if re.fullmatch("[0-9]{1,5}", text) and int(text) <= LARGEST_POINT_CODE:
        return int(text)
    message = _("“%(text)s” is no point code. Write it as in 4321, up to 16383, or as in 2-028-1.")
    raise InvalidInput(message % {"text": text[:20]}, field="point_codes")


class SignallingForm(ActionForm):
    point_codes = WordsField(
        label=_("Point codes of your exchanges"),
        help_text=_("With spaces between, as in 4321 2-028-2."),
        max_length=500,
    )
    circuits = WordsField(label=_("Voice circuits at each of them"), max_length=500)
    prefilled = ("circuits",)

    def prepare(self) -> None:
        self.fields["circuits"].initial = str(self.subject.answers.get("voice_circuits", 0))


class LaunchTestForm(ActionForm):
    group = forms.ChoiceField(label=_("Group"), choices=TestGroup.choices)
    tested_on = forms.DateField(label=_("Tested on"))
    has_passed = forms.BooleanField(label=_("Passed"), required=False, initial=True)
    notes = LongTextField(label=_("Test results and remarks"), required=False)
    prefilled = ("group", "tested_on")

    def prepare(self) -> None:
        next_group = _GROUPS[min(len(groups_passed(self.subject)), len(_GROUPS) - 1)]
        self.initial = {"group": next_group.value, "tested_on": self.subject.agreement.today}


_TOLD = _("The customer has been told.")
ORDER_STEPS = [
    Action(
        "signalling-data",
        _("Give signalling data"),
        GIVE_DATA,
        give_signalling_data,
        _("The provider has been told."),
        SignallingForm,
        place="primary",
    ),
    Action("record-test", _("Record a test"), RECORD_TEST, record_test, _TOLD, LaunchTestForm),
]
