"""Times, hours and penalty tables of Allegato B and Allegato C."""

from collections.abc import Mapping

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from trunkline.catalog.tariff import Column, Grid
from trunkline.offers.leased_lines.circuits import ProductKind, SpeedClass
from trunkline.offers.leased_lines.tariffs.extras import SPEED_CLASSES

_DELIVERY, _REPAIR = _("Service levels: delivery"), _("Service levels: repair and availability")
_DAYS_LATE, _HOURS_LATE = _("Up to (days late)"), _("Up to (hours late)")
_BANDS = [_("First band"), _("Second band"), _("Third band"), _("Fourth band")]
_TARGET_NOTE = _("Working hours below 2 Mbit/s, and round-the-clock hours from there up.")


def _penalties(key: str, title: StrOrPromise, group: StrOrPromise, clause: str, bands: int) -> Grid:
    """Bands that each cost a share of the monthly fee, and a last that grows without end."""
    rows = {str(number): label for number, label in enumerate(_BANDS[:bands], start=1)}
    columns = (
        Column.whole("up_to", _DAYS_LATE if group is _DELIVERY else _HOURS_LATE),
        Column.figure("monthly_percent", _("% of the monthly fee")),
        Column.figure("daily_percent", _("Plus % of the daily fee, for each")),
        Column.whole("counted_after", _("Counted after the first")),
    )
    gaps = {(row, column) for row in rows for column in ("daily_percent", "counted_after")}
    gaps.add(("beyond", "up_to"))
    return Grid(
        key,
        title,
        group,
        clause,
        {**rows, "beyond": _("Beyond that")},
        columns,
        gaps,
        limits="up_to",
    )


def _targets(key: str, title: StrOrPromise, clause: str, rows: Mapping[str, StrOrPromise]) -> Grid:
    columns = (
        Column.figure("hours", _("Hours")),
        Column.figure("morning", _("If reported in the morning")),
    )
    gaps = {(row, "morning") for row in rows if row != SpeedClass.E1}
    return Grid(key, title, _REPAIR, clause, rows, columns, gaps, _TARGET_NOTE)


_UP_TO_2M = {row: label for row, label in SPEED_CLASSES.items() if row != SpeedClass.HIGH}
_DAYS = (Column.whole("days", _("Calendar days")),)

_PENALTIES = [
    _penalties("late_delivery", _("Late delivery"), _DELIVERY, "Allegato B §2", 4),
    _penalties(
        "late_delivery_premium", _("Late premium delivery"), _DELIVERY, "Allegato C §1.3", 4
    ),
    _penalties(
        "late_delivery_other", _("Late delivery of other products"), _DELIVERY, "Allegato B §8", 3
    ),
    _penalties("late_repair", _("Late repair"), _REPAIR, "Allegato B §4", 3),
    _penalties("late_repair_premium", _("Late premium repair"), _REPAIR, "Allegato C §2.3", 3),
    _penalties(
        "late_repair_other", _("Late repair of other products"), _REPAIR, "Allegato B §10", 3
    ),
]

GRIDS = [
    Grid.of_hours(
        _DELIVERY,
        "Allegato B §1, §3.3, §4",
        {
            "orders": _("Orders are received, Monday to Friday"),
            "repair": _("Working hours for repair, Monday to Friday"),
            "morning": _("The morning, for 2 Mbit/s repair"),
            "late_weekday": _("Lateness counts, Monday to Friday"),
            "late_saturday": _("Lateness counts, Saturday"),
        },
    ),
    Grid(
        "limits",
        _("Notices and time limits"),
        _DELIVERY,
        "Allegato A §1.7, §2.4, Allegato B §1–2, §7",
        {
            "notice_days": _("Days from the DIT to give notice of a delay"),
            "closed_site_percent": _("Extra time for a closed site (%)"),
            "closed_site_months": _("Months from the DIT after which a closed site cancels"),
            "claim_months": _("Months in which to claim a penalty"),
            "temporary_days": _("Shortest temporary circuit (days)"),
            "relocation_months": _("Months of fees owed on an early move"),
            "extension_days": _("Days by which an extension follows a first order"),
            "study_days": _("Days for a study of circuits or protections"),
            "network_study_days": _("Days for a study of a network"),
            "study_valid_months": _("Months for which a study is valid"),
            "plan_answer_days": _("Days in which to answer an annual plan"),
        },
        (Column.whole("value", _("Value")),),
    ),
    Grid("delivery", _("Delivery times"), _DELIVERY, "Allegato B §1.1", SPEED_CLASSES, _DAYS),
    Grid(
        "delivery_premium",
        _("Premium delivery times"),
        _DELIVERY,
        "Allegato C §1.1",
        {"nx64": SpeedClass.NX64.label, "2m": SpeedClass.E1.label, "high": _("34 and 155 Mbit/s")},
        _DAYS,
    ),
    Grid(
        "delivery_temporary",
        _("Delivery of temporary circuits"),
        _DELIVERY,
        "Allegato B §7.5",
        _UP_TO_2M,
        _DAYS,
    ),
    Grid(
        "delivery_by_sites",
        _("Delivery of multipoint circuits and RPV-D"),
        _DELIVERY,
        "Allegato B §7.1–7.2",
        {"1": _BANDS[0], "2": _BANDS[1], "beyond": _("Beyond that")},
        (
            Column.whole("up_to", _("Up to (sites)")),
            Column.whole("multipoint", _("Multipoint: days")),
            Column.whole("network", _("RPV-D: days")),
        ),
        gaps={("beyond", "up_to")},
        limits="up_to",
    ),
    Grid(
        "delivery_extension",
        _("Delivery of extensions"),
        _DELIVERY,
        "Allegato B §7.1–7.2",
        {"multipoint": _("A further multipoint site"), **_UP_TO_2M},
        _DAYS,
        note=_("The rows by speed are for a further site or flow of an RPV-D."),
    ),
    *_PENALTIES[:3],
    _targets("repair", _("Repair times"), "Allegato B §3.3", SPEED_CLASSES),
    _targets("repair_network", _("Repair of RPV-D"), "Allegato B §9.2–9.4", SPEED_CLASSES),
    _targets("repair_temporary", _("Repair of temporary circuits"), "Allegato B §9.5", _UP_TO_2M),
    Grid(
        "repair_other",
        _("Repair of multipoint circuits and protections"),
        _REPAIR,
        "Allegato B §9.1, §9.6",
        {kind.value: kind.label for kind in (ProductKind.MULTIPOINT, ProductKind.PROTECTION)},
        (Column.figure("hours", _("Hours")),),
        note=_TARGET_NOTE,
    ),
    Grid(
        "repair_premium",
        _("Premium repair times"),
        _REPAIR,
        "Allegato C §2.1",
        SPEED_CLASSES,
        (
            Column.figure("working_hours", _("Hours, if reported in working hours")),
            Column.figure("night", _("On other hours of a working day")),
            Column.figure("weekend", _("On weekends and holidays")),
        ),
    ),
    *_PENALTIES[3:],
    *(
        Grid(
            key,
            title,
            _REPAIR,
            clause,
            SPEED_CLASSES,
            (
                Column.figure("guaranteed", _("Guaranteed (%)")),
                Column.figure("flat_percent", _("Penalty: % of the monthly fee")),
                Column.figure("step_percent", _("Plus % for each hundredth of a point")),
            ),
        )
        for key, title, clause in (
            ("availability", _("Yearly availability"), "Allegato B §5–6"),
            ("availability_premium", _("Premium yearly availability"), "Allegato C §3"),
        )
    ),
]
