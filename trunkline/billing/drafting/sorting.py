"""Which of a run's lines go on an invoice, and which on a credit note."""

from collections import defaultdict
from datetime import date
from itertools import chain
from typing import NamedTuple

from django.utils.translation import gettext as _

from trunkline.billing.copies import PartyCopy
from trunkline.billing.drafting.credits import (
    can_be_credited,
    credits_former_system,
    invoices_corrected_by,
)
from trunkline.billing.drafting.drafts import DraftDocument, Drafter
from trunkline.billing.drafting.unbilled import Horizon, unbilled_lines
from trunkline.billing.einvoices.formats import FORMATS
from trunkline.billing.models import Account, Line
from trunkline.core import formatting
from trunkline.core.errors import WrongState
from trunkline.core.money import total


class _Pile(NamedTuple):
    treatment: str
    lines: list[Line]

    @property
    def is_credit(self) -> bool:
        return total(line.amount for line in self.lines) < 0


def drafts_for(account: Account, today: date) -> list[DraftDocument]:
    """Credit notes come first, so that the new invoice can use what is left of them."""
    streams = unbilled_lines(account, Horizon.on(today, account.agreement))
    if not streams:
        return []
    drafter = Drafter(account, today)
    piles = [pile for lines in streams for pile in _piles(drafter, lines)]
    if not can_be_credited(account, [line for p in piles if p.is_credit for line in p.lines]):
        piles = _piles(drafter, list(chain(*streams)))
    if not can_be_credited(account, list(chain(*streams))):
        credit = -total(line.amount for pile in piles if pile.is_credit for line in pile.lines)
        message = _("A credit of %(amount)s exceeds all that was invoiced. It waits for charges.")
        raise WrongState(message % {"amount": formatting.money(credit, account.currency)})
    return [
        drafter.credit_note(pile.lines, invoices_corrected_by(account, pile.lines), pile.treatment)
        if pile.is_credit
        else drafter.invoice(pile.lines)
        for pile in sorted(piles, key=lambda pile: not pile.is_credit)
    ]


def _piles(drafter: Drafter, lines: list[Line]) -> list[_Pile]:
    """A reduction has the VAT and the buyer of what it corrects, so it may not join the rest."""
    account = drafter.account
    form, treatment = FORMATS.get(account.agreement.provider.country), account.vat_treatment
    always_apart = form is not None and form.corrects_only_by_credit_note
    together, apart = [], defaultdict(list)
    buyer = PartyCopy.of(account.payer).tax_identity
    for line in lines:
        line.taxation = drafter.taxation_today(line)
        if (original := line.corrects) and (
            always_apart
            or original.document.buyer.tax_identity != buyer
            or (original.taxation, original.document.vat_treatment) != (line.taxation, treatment)
        ):
            line.taxation = original.taxation
            apart[original.document.vat_treatment, original.document.buyer.tax_identity].append(
                line
            )
        elif always_apart and credits_former_system(line):
            apart[treatment, buyer].append(line)
        else:
            together.append(line)
    piles = [*(_Pile(key[0], own) for key, own in apart.items()), _Pile(treatment, together)]
    return [pile for pile in piles if pile.lines]
