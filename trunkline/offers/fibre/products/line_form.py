"""Which questions of the line's order form apply, and which S-VLANs it proposes."""

from trunkline.accounts.models import Agreement
from trunkline.offers.fibre.capacity import Load, trunks_under
from trunkline.offers.fibre.choices import Interface, PlusMode, Speed
from trunkline.orders.products import Guide, Json


def guide_line(answers: Json, agreement: Agreement) -> Guide:
    is_gigabit = answers.get("speed") == Speed.G1
    has_bronze = answers["bronze"].get("chosen", False)
    has_plus = answers["plus"].get("chosen", False) and not is_gigabit
    applies = {
        **dict.fromkeys(("address", "postcode", "city"), not answers.get("site")),
        **dict.fromkeys(("bronze.trunk", "bronze.svlan", "bronze.speed"), has_bronze),
        **dict.fromkeys(("plus.trunk", "plus.svlan", "plus.mode"), has_plus),
        "plus.chosen": not is_gigabit,
        "plus.cvlans": has_plus and answers["plus"].get("mode") == PlusMode.EVPL,
        "spanning_tree": not has_bronze,
        "mtu": is_gigabit or answers.get("interface") == Interface.OPTICAL,
    }
    return Guide(
        hidden={path for path, does_apply in applies.items() if not does_apply},
        allowed={"interface": [Interface.OPTICAL.value] if is_gigabit else Interface.values},
        suggested=_free_svlans(answers, agreement),
    )


def _free_svlans(answers: Json, agreement: Agreement) -> dict[str, str]:
    parts = {"": answers, "bronze.": answers["bronze"], "plus.": answers["plus"]}
    named = [part["trunk"] for part in parts.values() if part.get("trunk")]
    loads = {
        trunk.reference: Load(trunk)
        for trunk in trunks_under(agreement).filter(reference__in=named)
    }
    taken: list[tuple[str, object]] = []
    suggested = {}
    for prefix, part in parts.items():
        if load := loads.get(part.get("trunk")):
            free = load.first_free_svlan(
                *(svlan for trunk, svlan in taken if trunk == part["trunk"])
            )
            taken += [(part["trunk"], free), (part["trunk"], part.get("svlan"))]
            suggested[f"{prefix}svlan"] = str(free or "")
    return suggested
