"""A month's charge for Signalisations Transmises à Tort (article 10.6)."""

from math import ceil
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.rules import FeeResult, Rule, RuleInput
from trunkline.catalog.tariff import Tariff
from trunkline.core.errors import InvalidInput
from trunkline.core.money import percent_of, round_half_up
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Count, Label


class WrongTicketsInput(RuleInput):
    tickets: Annotated[Count, Label(_("All tickets of the month"))] = 0
    remote: Annotated[Count, Label(_("STT without a visit"))] = 0
    on_site: Annotated[Count, Label(_("STT with a visit"))] = 0


def wrong_tickets(request: WrongTicketsInput, tariff: Tariff) -> FeeResult:
    if request.remote + request.on_site > request.tickets:
        raise InvalidInput(_("There are more STT than tickets."), field="tickets")
    percent = tariff.value("shares", "free_wrong_tickets", "percent")
    free = ceil(percent_of(request.tickets, percent))
    charged = max(request.remote - free, 0)
    remote, visit = (
        tariff.value("operations", row, "price") for row in ("wrong_ticket", "wrong_ticket_visit")
    )
    fee = round_half_up(charged * remote + request.on_site * visit)
    allowance = Phrase(
        "Free without a visit: {percent}% of {tickets}, rounded up to {free}.",
        percent=percent,
        tickets=request.tickets,
        free=free,
        clause="Art. 10.6",
    )
    amount = Phrase(
        "{charged} × {remote} without a visit + {visits} × {visit} with one = {result}.",
        charged=charged,
        remote=remote,
        visits=request.on_site,
        visit=visit,
        result=fee,
        clause="Annexe 1 §3",
    )
    return FeeResult(fee=fee, steps=[allowance, amount])


RULE = Rule(
    "fibre.wrong_tickets",
    _("Wrongly reported faults (STT)"),
    _("What a month's tickets cost when no fault of the provider's was found."),
    WrongTicketsInput,
    FeeResult,
    wrong_tickets,
)
