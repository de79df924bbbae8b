"""The tables of Annexe 1, and the exit fees of articles 5.5 and 8."""

from django.utils.translation import gettext_lazy as _

from trunkline.catalog.tariff import Column, Grid
from trunkline.offers.fibre.choices import CommitmentMonths, LineSpeed, TrunkKind

_LINES, _OPERATIONS = _("Lines and Troncs"), _("Operations and exits")
_BY_COMMITMENT = tuple(Column(str(months), label) for months, label in CommitmentMonths.choices)
_BY_SPEED = {str(speed): label for speed, label in LineSpeed.choices}
_PRICE = (Column("price", _("Price")),)

GRIDS = [
    Grid(
        "access",
        _("Access fees (FAS)"),
        _LINES,
        "Annexe 1 §2",
        {
            "line": _("Connected site, or Zone Forfaitaire 0"),
            "extra_cabling": _("Desserte interne complémentaire"),
            "bronze": _("Sécurisation Bronze"),
            "option_plus": _("Option Plus"),
        },
        _BY_COMMITMENT,
    ),
    Grid("line", _("Monthly fee of a line"), _LINES, "Annexe 1 §2", _BY_SPEED, _BY_COMMITMENT),
    Grid(
        "backhaul",
        _("Collecte Nationale, monthly"),
        _LINES,
        "Annexe 1 §2",
        _BY_SPEED,
        _BY_COMMITMENT,
    ),
    Grid(
        "options",
        _("Options, monthly"),
        _LINES,
        "Annexe 1 §2",
        {
            "sla_plus": _("SLA Plus"),
            "bronze": _("Sécurisation Bronze"),
            "option_plus": _("Option Plus"),
        },
        _BY_COMMITMENT,
    ),
    Grid(
        "trunks",
        _("Troncs"),
        _LINES,
        "Annexe 1 §2, STAS 3.2",
        dict(TrunkKind.choices),
        (
            Column("access", _("Access fee")),
            Column.whole("services", _("Most services")),
            Column.whole("mbps", _("Speed (Mbit/s)")),
            Column.whole("overbooking", _("Most that can be booked (%)")),
        ),
    ),
    Grid(
        "event_line",
        _("Ligne Événementielle"),
        _LINES,
        "Annexe 1 §2",
        {
            "upgrade": _("Temporary upgrade"),
            "upgrade_with_works": _("Temporary upgrade, with optical works"),
            "creation": _("Temporary line on a connected site"),
            "creation_with_works": _("Temporary line, with optical works"),
            "return": _("Return to the first speed, or removal leaving the NTE"),
            "removal": _("Removal with the NTE"),
        },
        _PRICE,
    ),
    Grid(
        "operations",
        _("Operations and maintenance"),
        _OPERATIONS,
        "Annexe 1 §3",
        {
            "complex": _("Complex operation"),
            "simple": _("Simple operation"),
            "setting": _("Paramétrage"),
            "wasted_visit": _("Wasted visit"),
            "wrong_ticket": _("STT without a visit"),
            "wrong_ticket_visit": _("STT with a visit"),
        },
        _PRICE,
    ),
    Grid(
        "exits",
        _("Exit fees"),
        _OPERATIONS,
        "Art. 5.5, 8",
        {
            "insolvency": _("End user's insolvency"),
            "equipment_cap": _("Equipment not returned, at most"),
        },
        _PRICE,
    ),
    Grid(
        "shares",
        _("Percentages"),
        _OPERATIONS,
        "Art. 5.4.7, 5.5, 8, 10.6, Annexe 1 §3",
        {
            "out_of_hours": _("Added to an operation out of hours"),
            "late_cancellation": _("Of the commitment, for a late cancellation"),
            "equipment": _("Of the monthly fee, for each day and unit not returned"),
            "free_wrong_tickets": _("Of a month's tickets that may be STT for free"),
            "late_delivery": _("Of the monthly fee, for each jour ouvrable of late delivery"),
            "late_delivery_cap": _("Of the monthly fee, at most, for late delivery"),
        },
        (Column.figure("percent", _("Percent")),),
    ),
]
