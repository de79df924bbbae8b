"""The parts that an offer's products share: its settings, hours, tables and examples."""

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from trunkline.offers.defined.editor import places
from trunkline.offers.defined.editor.controls import (
    Control,
    FlagControl,
    HoursControl,
    ListControl,
    MenuControl,
    SeveralControl,
    WeekdaysControl,
    WordsControl,
)
from trunkline.offers.defined.editor.examples import ExpectedControl
from trunkline.offers.defined.editor.parts.kinds import PartKind
from trunkline.offers.defined.editor.parts.shared import (
    CLAUSE_CONTROL,
    NAME_CONTROL,
    SUMMARY_CONTROL,
)
from trunkline.offers.defined.editor.tables import TableControl

ABOUT = PartKind(
    "about",
    _("Name, currency and languages"),
    "",
    (
        NAME_CONTROL,
        SUMMARY_CONTROL,
        MenuControl(
            "currency",
            _("Currency"),
            _("It cannot change once the offer is published."),
            required=True,
            options=places.currencies,
        ),
        Control("claim_days", _("Days to claim a penalty"), _("Leave it empty for no limit.")),
        FlagControl(
            "forbids_agreed_prices",
            _("Regulated: every customer pays the list price"),
            _("No price can then be agreed, and no quote can give a discount."),
        ),
        SeveralControl(
            "languages",
            _("Languages"),
            _("Each text then has a box for each of them."),
            required=True,
            default="en",
            options=dict(settings.LANGUAGES),
        ),
    ),
    gist="currency languages",
    is_top=True,
    is_fixed=True,
)
CALENDAR = PartKind(
    "calendar",
    _("Calendar"),
    _("Deadlines are counted by it."),
    (
        MenuControl(
            "country",
            _("Country"),
            _("Its public holidays are known."),
            required=True,
            options=places.countries,
        ),
        MenuControl(
            "subdivision",
            _("Region"),
            _("For regional holidays. Save a new country first."),
            options=places.subdivisions,
        ),
        MenuControl(
            "time_zone",
            _("Time zone"),
            _("It cannot change once the offer is published."),
            required=True,
            options=places.time_zones,
        ),
        ListControl(
            "closed_on", _("Closing days"), _("Write 12-24 for each year, or 2027-05-03 for one.")
        ),
        WeekdaysControl("working_days", _("Working days"), default="mon-fri"),
    ),
    gist="country subdivision time_zone",
    is_top=True,
    is_fixed=True,
)
BILLING = PartKind(
    "billing",
    _("Billing"),
    _("What a new agreement starts with."),
    (
        MenuControl(
            "months",
            _("Invoices"),
            default="1",
            options={
                "1": _("Each month"),
                "2": _("Every two months"),
                "3": _("Every three months"),
            },
        ),
        MenuControl(
            "timing",
            _("Monthly fees"),
            default="arrears",
            options={"arrears": _("In arrears"), "advance": _("In advance")},
        ),
        Control("days_to_pay", _("Days to pay"), _("From the day of the invoice."), default="30"),
    ),
    gist="months timing days_to_pay",
    is_fixed=True,
)
WORDS = PartKind(
    "words",
    _("Your words for the milestones"),
    _("Orders show them in place of the usual ones."),
    (
        WordsControl("clock_start", _("Day on which time starts to run")),
        WordsControl("due", _("Due date")),
        WordsControl("delivery", _("Delivery")),
    ),
    gist="clock_start due delivery",
    is_fixed=True,
)
HOURS = PartKind(
    "hours.*",
    _("Opening hours"),
    _("For repair and availability clocks that stop at night."),
    (
        HoursControl(
            "times",
            _("Hours"),
            _("Such as 08:00-12:00 14:00-18:00. Leave a closed day empty."),
            default="mon-fri 08:00-18:00",
        ),
    ),
    gist="times",
    heading=_("Opening hours"),
    bare="times",
)
TABLE = PartKind(
    "tables.*",
    _("Table"),
    _("Prices, times or penalties that depend on an answer or a band."),
    (
        WordsControl("title", _("Name"), _("As customers read it.")),
        CLAUSE_CONTROL,
        TableControl(
            "rows",
            _("Cells"),
            _(
                "Type, or paste from a spreadsheet, with the headings in the first row. A key may"
                " be a band, as in ≤ 4, 5-11 or > 11, or * for any other."
                " A dash means “not offered”."
            ),
        ),
        FlagControl(
            "reaches_running_services",
            _("Running services follow this table"),
            _(
                "For a price index or a usage rate. Otherwise a service keeps the table"
                " that it was ordered with."
            ),
        ),
    ),
    gist="rows",
    heading=_("Tables"),
)
EXAMPLE = PartKind(
    "examples.#",
    _("Example"),
    _("A version is published only if its examples still give these figures."),
    (
        Control("name", _("Name"), _("Such as the sum by which you checked it.")),
        ExpectedControl("expect", _("Expected figures")),
    ),
    gist="expect",
    heading=_("Examples"),
)
