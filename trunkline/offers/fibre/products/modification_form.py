"""A change's form starts from the line as it is, and offers only what would differ."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.offers.fibre.choices import (
    CommitmentMonths,
    LineInterface,
    LineSpeed,
    PlusMode,
    Toggle,
)
from trunkline.offers.fibre.product_keys import LINE
from trunkline.offers.fibre.products import line_form
from trunkline.offers.fibre.schemas.creation import Backup, Plus
from trunkline.offers.fibre.schemas.stored import kept
from trunkline.orders.models import Service
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.orders.services.changes import SERVICE_FIELD
from trunkline.web.schema_forms import Options

_KEEP = ("", _("No change"))


def menus(agreement: Agreement, typed: Json) -> Mapping[str, Options]:
    service = _line(agreement, typed)
    if service is None:
        return {}
    line, trunks = kept(service).ordered, line_form.trunk_menu(agreement)

    def other_than(current: object, choices: Options) -> Options:
        return [_KEEP, *(choice for choice in choices if choice[0] != current)]

    def toggle(has_it: bool) -> Options:
        return other_than(Toggle.ADD if has_it else Toggle.REMOVE, Toggle.choices)

    def trunk_of(option: Backup | Plus) -> Options:
        return other_than(option.trunk, trunks) if option.chosen else [("", _("Choose…")), *trunks]

    return {
        "speed": other_than(line.speed, LineSpeed.choices),
        "interface": other_than(line.interface, LineInterface.choices),
        "commitment": other_than(None, CommitmentMonths.choices),
        "trunk": other_than(line.trunk, trunks),
        **{
            name: toggle(getattr(line, name))
            for name in ("national_backhaul", "sla_plus", "spanning_tree")
        },
        "bronze.change": toggle(line.bronze.chosen),
        "bronze.trunk": trunk_of(line.bronze),
        "bronze.speed": other_than(line.bronze.speed, LineSpeed.choices),
        "plus.change": toggle(line.plus.chosen),
        "plus.trunk": trunk_of(line.plus),
        "plus.mode": other_than(line.plus.mode if line.plus.chosen else None, PlusMode.choices),
    }


def guide_change(answers: Json, agreement: Agreement) -> FormGuide:
    service = _line(agreement, answers)
    if service is None:
        return FormGuide()
    before, plus = kept(service), answers["plus"]
    line = before.ordered
    has_bronze = line.bronze.chosen != bool(answers["bronze"].get("change"))
    has_plus = line.plus.chosen != bool(plus.get("change"))
    applies = {
        "is_temporary": answers.get("speed", 0) > line.speed,
        "commitment": not (before.is_event or service.is_committed_on(agreement.today)),
        "national_backhaul": bool(answers.get("trunk")),
        **dict.fromkeys(("bronze.trunk", "bronze.svlan", "bronze.speed"), has_bronze),
        **dict.fromkeys(("plus.trunk", "plus.svlan", "plus.mode"), has_plus),
        "plus.commitment": has_plus and not (line.plus.chosen or before.is_event),
        "plus.cvlans": has_plus and plus.get("mode", line.plus.mode) == PlusMode.EVPL,
    }
    return FormGuide(
        hidden={path for path, does_apply in applies.items() if not does_apply},
        suggested=line_form.free_svlans(answers, agreement),
    )


def _line(agreement: Agreement, answers: Json) -> Service | None:
    lines = Service.objects.filter(agreement=agreement, product_key=LINE)
    return lines.filter(reference=str(answers.get(SERVICE_FIELD)).upper()).first()
