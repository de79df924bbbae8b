"""Which questions of the line's order form apply, and which S-VLANs it proposes."""

from collections.abc import Mapping

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from trunkline.accounts.models import Agreement
from trunkline.offers.fibre.capacity.operations import Load, trunks_under
from trunkline.offers.fibre.choices import LineInterface, LineSpeed, PlusMode
from trunkline.offers.fibre.models import EligibleSite
from trunkline.orders.plans import Json
from trunkline.orders.products.vocabulary import FormGuide
from trunkline.web.schema_forms import Options

MOST_SITES_LISTED = 200


def trunk_menu(agreement: Agreement) -> Options:
    return [(trunk.reference, f"{trunk.label} · {trunk}") for trunk in trunks_under(agreement)]


def menus(agreement: Agreement, typed: Json) -> Mapping[str, Options]:
    trunks = trunk_menu(agreement)
    menu: Options = [("", _("Choose…") if trunks else _("Order a Tronc first")), *trunks]
    sites, other = (
        EligibleSite.offered_under(agreement),
        _("Another site, for the provider to price"),
    )
    if _has_many_sites(agreement):
        postcode, code = (str(typed.get(name, "")).strip("\0 ") for name in ("postcode", "site"))
        sites = sites.filter(Q(postcode=postcode) | Q(code=code))
        other = other if sites else _("Type the postcode below to see its eligible sites")
    return {
        "site": [("", other), *((site.code, str(site)) for site in sites)],
        **dict.fromkeys(("trunk", "bronze.trunk", "plus.trunk"), menu),
    }


def _has_many_sites(agreement: Agreement) -> bool:
    return EligibleSite.offered_under(agreement).order_by()[MOST_SITES_LISTED:].exists()


def guide_line(answers: Json, agreement: Agreement) -> FormGuide:
    is_gigabit = answers.get("speed") == LineSpeed.G1
    has_bronze = answers["bronze"].get("chosen", False)
    has_plus = answers["plus"].get("chosen", False) and not is_gigabit
    applies = {
        **dict.fromkeys(("address", "postcode", "city"), not answers.get("site")),
        **dict.fromkeys(("bronze.trunk", "bronze.svlan", "bronze.speed"), has_bronze),
        **dict.fromkeys(("plus.trunk", "plus.svlan", "plus.mode"), has_plus),
        "plus.chosen": not is_gigabit,
        "plus.cvlans": has_plus and answers["plus"].get("mode") == PlusMode.EVPL,
        "spanning_tree": not has_bronze,
        "mtu": is_gigabit or answers.get("interface") == LineInterface.OPTICAL,
    }
    return FormGuide(
        hidden={path for path, does_apply in applies.items() if not does_apply},
        allowed={
            "interface": [LineInterface.OPTICAL.value] if is_gigabit else LineInterface.values
        },
        suggested=free_svlans(answers, agreement),
        refreshed=["site"] if _has_many_sites(agreement) else [],
    )


def free_svlans(answers: Json, agreement: Agreement) -> dict[str, str]:
    parts = {"": answers, "bronze.": answers["bronze"], "plus.": answers["plus"]}
    named = [part["trunk"] for part in parts.values() if part.get("trunk")]
    loads = {
        trunk.reference: Load(trunk)
        for trunk in trunks_under(agreement).filter(reference__in=named)
    }
    taken: list[tuple[str, object]] = []
    suggested = {f"{prefix}svlan": "" for prefix in parts}
    for prefix, part in parts.items():
        if load := loads.get(part.get("trunk")):
            free = load.first_free_svlan(
                *(svlan for trunk, svlan in taken if trunk == part["trunk"])
            )
            taken += [(part["trunk"], free), (part["trunk"], part.get("svlan"))]
            suggested[f"{prefix}svlan"] = str(free or "")
    return suggested
