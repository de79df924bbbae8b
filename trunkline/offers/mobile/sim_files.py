"""Ordering SIMs from a spreadsheet, as Italian offices write it."""

import re
from collections.abc import Mapping
from typing import IO

from django import forms
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.forms.agreements import UnderAgreementForm
from trunkline.accounts.models import Agreement, User
from trunkline.core.errors import InvalidFields, InvalidInput
from trunkline.core.reading.problems import parsed_rows
from trunkline.core.reading.tables import plain, read_table
from trunkline.offers.mobile.choices import DataPlan, Handset, PushEmail
from trunkline.offers.mobile.keys import OFFER_KEY, SIM
from trunkline.offers.mobile.products.employees import require_employee
from trunkline.offers.mobile.schemas import MAX_SIMS, SimRow
from trunkline.orders.models import Order
from trunkline.orders.operations.ordering import Intent, submit
from trunkline.orders.products import PRODUCTS

HEADERS = {
    "holder": ("assegnatario", "intestatario", "nominativo", "titolare", "utente"),
    "cost_centre": ("centro di costo", "cdc", "cost center"),
    "data_plan": ("piano dati", "dati", "piano"),
    "push_email": ("push",),
    "handset": ("terminale", "apparato"),
    "push_premium": ("premium",),
    "priority": ("prioritaria", "priorità", "utenza prioritaria"),
    "dual_billing": (),
    "tax_code": ("codice fiscale", "cf"),
    "email": ("e-mail privata", "private e-mail address"),
    "address": ("indirizzo", "street and number"),
    "postcode": ("cap",),
    "city": ("comune", "città", "town"),
}


def _words(meanings: Mapping[object, str]) -> dict[str, object]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


_NO = "no n nessuno nessuna none false falso 0 00"
_FLAG = _words({True: "si s x yes y true vero 1 10", False: _NO})
_MEANINGS = {
    "data_plan": _words(
        {
            None: f"metered metereddata consumo aconsumo {_NO}",
            DataPlan.FLAT_2GB: "flat2gb 2gb flat2 2",
            DataPlan.FLAT_20GB: "flat20gb 20gb flat20 20",
        }
    ),
    "push_email": _words(
        {
            None: _NO,
            PushEmail.TYPE_1: "type1 tipo1 1 pushemailtype1",
            PushEmail.TYPE_2: "type2 tipo2 2 pushemailtype2",
        }
    ),
    "handset": _words(
        {
            None: _NO,
            Handset.TOP: "top tophandset",
            Handset.INTERMEDIATE: "intermediate intermedia intermedio intermediatehandset",
            Handset.BASE: "base basehandset",
            Handset.MODEM: "modem laptopmodem",
        }
    ),
    **dict.fromkeys(("push_premium", "priority", "dual_billing"), _FLAG),
}
_EXAMPLES = {
    "data_plan": "A consumo, 2 GB, 20 GB",
    "push_email": "Tipo 1, Tipo 2",
    "handset": "Top, Intermedia, Base, Modem",
}


def quote_from_file(
    *, actor: User, agreement: Agreement, file: IO[bytes], customer_reference: str = ""
) -> Order:
    answers = {
        "sims": [row.model_dump(mode="json", exclude_defaults=True) for row in read_sims(file)]
    }
    return submit(
        actor=actor,
        agreement=agreement,
        product=PRODUCTS[SIM],
        answers=answers,
        intent=Intent.QUOTE,
        customer_reference=customer_reference,
    )


def read_sims(file: IO[bytes]) -> list[SimRow]:
    rows = [
        row
        for row in read_table(file, HEADERS, ("holder", "cost_centre"), "it")
        if plain(row.cells["holder"]) not in ("totale", "total")
    ]
    if not 0 < len(rows) <= MAX_SIMS:
        raise InvalidInput(
            _("Give from 1 to %(most)s rows below the header.") % {"most": MAX_SIMS}, field="file"
        )
    return parsed_rows(rows, _sim)


def _sim(cells: Mapping[str, str]) -> SimRow:
    answers, faults = dict[str, object](), {}
    for name, text in cells.items():
        word = plain(re.sub(r"[.,]0$", "", text))
        if name not in _MEANINGS:
            answers[name] = (
                text.removesuffix(".0").zfill(5) if name == "postcode" and text else text
            )
        elif word in _MEANINGS[name]:
            answers[name] = _MEANINGS[name][word]
        elif text not in ("", "-"):
            faults[name] = _("Write one of: %(choices)s.") % {
                "choices": _EXAMPLES.get(name, "Sì, No")
            }
    faults |= {
        name: str(_("This field is required."))
        for name in ("holder", "cost_centre")
        if not cells[name]
    }
    if faults:
        raise InvalidFields(faults)
    sim = SimRow.parse(answers)
    sim.fee_keys()
    if sim.dual_billing:
        require_employee(sim, sim.holder)
    return sim


class SimFileForm(UnderAgreementForm):
    offer_key = OFFER_KEY

    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "CSV, xlsx or ods, with the columns Assegnatario and Centro di costo, and any"
            " of Piano dati, Push e-mail, Premium, Prioritaria, Terminale and Dual billing."
            " Dual billing also needs Codice fiscale, E-mail, Indirizzo, CAP and Comune."
        ),
    )
    customer_reference = forms.CharField(label=_("Your reference"), max_length=60, required=False)
