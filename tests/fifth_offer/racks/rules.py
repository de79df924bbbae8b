from typing import Annotated

from django.utils.translation import gettext_lazy as _

from tests.fifth_offer.racks.tariffs import Size
from trunkline.catalog.rules import Quote, Rule, RuleInput
from trunkline.core.figures import Figure, PriceLine
from trunkline.core.money import percent_of, round_half_up
from trunkline.core.phrases import Phrase
from trunkline.core.schemas import Label, listed

SizeField = Annotated[Size, listed(str), Label(_("Size"))]


class RackQuoteInput(RuleInput):
    size: SizeField


def quote(request, tariff):
    def line(key, label, recurrence):
        price = tariff.value("racks", request.size, key)
        step = Phrase("{what}: {price}.", what=request.size.label, price=price, clause="§1")
        return PriceLine(
            key=key,
            label=label,
            recurrence=recurrence,
            amount=price,
            steps=[step],
            in_penalty_base=recurrence == "monthly",
        )

    return Quote.of(
        [line("set_up", Phrase("Set-up"), "one_off"), line("monthly", Phrase("Rent"), "monthly")]
    )


def penalty(row, times, monthly_fee, tariff):
    percent = tariff.value("guarantees", row, "value")
    amount = round_half_up(times * percent_of(monthly_fee, percent))
    step = Phrase(
        "{times} × {percent}% of {fee} = {result}.",
        times=times,
        percent=percent,
        fee=monthly_fee,
        result=amount,
        clause="§3",
    )
    return Figure(amount=amount, steps=[step])


QUOTE = Rule("racks.quote", _("Price of a rack"), _("By its size."), RackQuoteInput, Quote, quote)
