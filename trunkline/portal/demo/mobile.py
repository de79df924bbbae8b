"""A town's fleet of SIMs, with usage since the period before this one."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from random import Random

from django.core.files.base import ContentFile
from stdnum import luhn

from trunkline.accounts.models import Agreement, VatTreatment
from trunkline.accounts.operations.records import open_agreement, save_record
from trunkline.core.periods import DAY, Span
from trunkline.offers.mobile.choices import Zone
from trunkline.offers.mobile.delivery import deliver_sims
from trunkline.offers.mobile.models import Destination
from trunkline.offers.mobile.product_keys import BUNDLE, OFFER_KEY, PERIOD_MONTHS, SIM
from trunkline.orders.delivery.operations import deliver
from trunkline.orders.ordering import handling
from trunkline.orders.ordering.operations import Intent, submit
from trunkline.orders.plans import Json
from trunkline.orders.products.registry import PRODUCTS
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.stage import Story, at
from trunkline.usage.importing import run_import
from trunkline.usage.operations import upload_usage

_SIMS: list[tuple[str, str, Json]] = [
    (
        "Sindaca",
        "Giunta",
        {"data_plan": "flat_20gb", "handset": "top", "priority": True, "push_email": "type_1"},
    ),
    ("Segretario", "Giunta", {"data_plan": "flat_2gb", "handset": "intermediate"}),
    ("Pattuglia 1", "Polizia locale", {"data_plan": "flat_2gb", "handset": "base"}),
    ("Pattuglia 2", "Polizia locale", {"handset": "base"}),
    ("Geometra", "Ufficio tecnico", {"data_plan": "flat_2gb", "handset": "modem"}),
    ("Reperibile", "Ufficio tecnico", {"data_plan": "flat_2gb"}),
]
_EMPLOYEE = {
    "holder": "Remo Inventato",
    "cost_centre": "Anagrafe",
    "dual_billing": True,
    "tax_code": "NVNRME80A01Z999O",
    "email": "remo@casa-inventata.example",
    "address": "Vicolo Finto 3",
    "postcode": "06100",
    "city": "Vallinventata",
}
_IDLE = 5
_OTHERS = ("0755550100", "0755550199", "3470000100", "3280000200", "+33155550100", "41919")


def fleet_story(cast: Cast, today: date) -> Story:
    first_day = Span.period_of(
        Span.period_of(today, PERIOD_MONTHS).first - DAY, PERIOD_MONTHS
    ).first
    yield at(first_day, 9)
    buyer = cast.fleet_manager
    agreement = Agreement(
        provider=cast.provider,
        customer=buyer.customer,
        offer_key=OFFER_KEY,
        reference="MOB-0093",
        starts_on=first_day,
        ends_on=date(today.year + 2, 12, 31),
        vat_treatment=VatTreatment.SPLIT_PAYMENT,
        cig="Z000000001",
        cup="X00X00000000001",
    )
    open_agreement(actor=cast.admin, record=agreement)
    save_record(
        actor=cast.staff,
        record=Destination(provider=cast.provider, code="41919", zone=Zone.VOICEMAIL),
    )
    order = partial(submit, actor=buyer, agreement=agreement, intent=Intent.ORDER)
    sims = [
        *(
            {"holder": holder, "cost_centre": centre, **options}
            for holder, centre, options in _SIMS
        ),
        _EMPLOYEE,
    ]
    cards = "\n".join(f"{_number(index)} {_iccid(index)}" for index in range(len(sims)))
    deliver_sims(
        actor=cast.staff,
        order=order(product=PRODUCTS[SIM], answers={"sims": sims}),
        delivered_on=first_day,
        cards=cards,
    )
    bundle = order(product=PRODUCTS[BUNDLE], answers={"bundle": "off_net_30k"})
    handling.accept(actor=cast.staff, order=bundle)
    deliver(actor=cast.staff, order=bundle, delivered_on=first_day)
    last_of_period = Span.period_of(first_day, PERIOD_MONTHS).last
    for days in (Span(first_day, last_of_period), Span(last_of_period + DAY, today - DAY)):
        yield at(days.last, 23, 30)
        if days.days:
            file = ContentFile(
                "\n".join(_records(days, len(sims))).encode(), f"traffico-{days.first:%Y-%m}.csv"
            )
            run_import(upload_usage(actor=cast.staff, agreement=agreement, file=file).pk)


def _number(index: int) -> str:
    return f"33599990{index:02}"


def _iccid(index: int) -> str:
    digits = f"8939019999{index:08}"
    return digits + luhn.calc_check_digit(digits)


def _records(days: Span, sims: int) -> Iterator[str]:
    dice = Random(days.first.toordinal())
    yield "sim,start,type,other_number,visited_country,quantity,personal"
    for day in (days.first + n * DAY for n in range(days.days)):
        yield f",{day} 08:00:00,bulk_sms,3470000100,,260,0"
        for index in set(range(sims)) - {_IDLE}:
            abroad = "BE" if index == 0 and day.day in (12, 13) else ""
            start = f"{_number(index)},{day} {dice.randint(8, 19):02}:{dice.randint(0, 59):02}:00"
            other = dice.choice([*_OTHERS, _number(0), _number(1), _number(2)])
            is_personal = int(index == sims - 1 and dice.random() < 0.4)
            yield f"{start},call,{other},{abroad},{dice.randint(20, 900)},{is_personal}"
            yield f"{start},data,,{abroad},{dice.randint(1000, 9000) * (15 if index == 4 else 1)},0"
    yield f"{_number(1)},{days.last} 10:00:00,call,199555010,,180,0"
