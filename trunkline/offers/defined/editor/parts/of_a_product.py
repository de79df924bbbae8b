"""A product with its questions, prices, changes and meters."""

from django.utils.translation import gettext_lazy as _

from trunkline.offers.defined.editor import clauses
from trunkline.offers.defined.editor.controls import (
    ChoicesControl,
    Control,
    FlagControl,
    MenuControl,
    NumberControl,
    SeveralControl,
    WordsControl,
)
from trunkline.offers.defined.editor.formulas import FormulaControl
from trunkline.offers.defined.editor.parts.kinds import PartKind
from trunkline.offers.defined.editor.parts.shared import (
    AMOUNT_CONTROL,
    CLAUSE_CONTROL,
    LABEL_CONTROL,
    NAME_CONTROL,
    SUMMARY_CONTROL,
    WHEN_CONTROL,
    figure_control,
    products_in,
    questions_in,
    tables_in,
)

PRODUCT = PartKind(
    "products.*",
    _("Product"),
    _("What a customer can order."),
    (
        NAME_CONTROL,
        SUMMARY_CONTROL,
        FlagControl(
            "on_sale",
            _("On sale"),
            _("Untick it to withdraw the product. Its services run on."),
            default="true",
        ),
        SeveralControl(
            "title",
            _("Answers that name a service"),
            _("Lists and invoices show them after the product's name."),
            options=questions_in,
        ),
    ),
    gist="on_sale",
    heading=_("Products"),
)
QUESTION = PartKind(
    "products.*.questions.*",
    _("Question"),
    _("The fields of the order form, in this order."),
    (
        LABEL_CONTROL,
        MenuControl(
            "type",
            _("Kind of answer"),
            required=True,
            options={
                "choice": _("One of several choices"),
                "number": _("A number"),
                "flag": _("Yes or no"),
                "text": _("A text"),
                "date": _("A date"),
                "address": _("An address"),
                "service": _("Another of the customer's services"),
            },
        ),
        ChoicesControl(
            "choices",
            _("Choices"),
            _("One in each row, as your tables write it. The other columns are optional."),
            only_for="choice",
        ),
        SeveralControl(
            "of",
            _("Products"),
            _("The service must be one of these."),
            options=products_in,
            only_for="service",
        ),
        MenuControl(
            "served_by",
            _("Served addresses"),
            _("A table whose key columns are street, postcode and town. No others are served."),
            options=tables_in,
            only_for="address",
        ),
        figure_control("min", _("Lowest"), _("Leave it empty for zero."), only_for="number date"),
        figure_control(
            "max", _("Highest"), _("Leave it empty for no limit."), only_for="number date"
        ),
        NumberControl(
            "step", _("In steps of"), _("Such as 0.5 or 100."), default="1", only_for="number"
        ),
        WordsControl("unit", _("Unit"), _("Such as Mbit/s."), only_for="choice number"),
        NumberControl(
            "default",
            _("Default"),
            _("The answer that the form starts with."),
            only_for="choice number flag text date",
        ),
        WordsControl("help", _("Hint"), _("Shown under the field.")),
        CLAUSE_CONTROL,
        FlagControl("optional", _("It may be left empty")),
        FormulaControl(
            "when",
            _("Only when"),
            _("It can rest on the questions before it. Leave it empty for always."),
            clauses=clauses.CONDITIONS,
        ),
    ),
    gist="type choices when",
    heading=_("Questions"),
    sample={"type": "text"},
)
LINE = PartKind(
    "products.*.lines.*",
    _("Price line"),
    _("What is charged, once, each month or each year."),
    (
        LABEL_CONTROL,
        MenuControl(
            "billed",
            _("Charged"),
            required=True,
            options={"monthly": _("Monthly"), "once": _("One-off"), "yearly": _("Yearly")},
        ),
        AMOUNT_CONTROL,
        WHEN_CONTROL,
        CLAUSE_CONTROL,
        FlagControl(
            "in_monthly_fee",
            _("Penalties and exit fees count it"),
            _("Untick it for a cost that you only pass on."),
            default="true",
            is_rare=True,
        ),
    ),
    gist="billed amount when",
    heading=_("Price lines"),
    sample={"billed": "monthly"},
)
PROHIBITION = PartKind(
    "products.*.forbidden.#",
    _("Forbidden combination"),
    _("Answers that cannot be ordered together."),
    (
        WordsControl("message", _("Message"), _("It tells the customer why."), required=True),
        MenuControl(
            "question",
            _("Shown at"),
            _("The question that the customer should change."),
            options=questions_in,
        ),
        FormulaControl("when", _("Refused when"), required=True, clauses=clauses.CONDITIONS),
        CLAUSE_CONTROL,
    ),
    gist="when",
    heading=_("Forbidden combinations"),
    sample={"message": "-"},
)
VALUE = PartKind(
    "products.*.values.*",
    _("Named value"),
    _("A figure that several formulas use. It is not rounded."),
    (
        LABEL_CONTROL,
        CLAUSE_CONTROL,
        FormulaControl("formula", _("Formula"), required=True, clauses=clauses.PRICES),
    ),
    gist="formula",
    heading=_("Named values"),
    bare="formula",
)
CHANGE = PartKind(
    "products.*.changes.#",
    _("Allowed change"),
    _("Which answers a customer may alter on a running service."),
    (
        LABEL_CONTROL,
        CLAUSE_CONTROL,
        SeveralControl(
            "answers", _("Answers that may change"), required=True, options=questions_in
        ),
        WHEN_CONTROL,
        FormulaControl("fee", _("Fee"), _("Leave it empty for nothing."), clauses=clauses.FEES),
        figure_control("days", _("Days to deliver"), _("Leave it empty for those of a new order.")),
        FlagControl("restarts_term", _("The term starts again")),
    ),
    gist="answers when fee",
    heading=_("Allowed changes"),
    sample={"answers": ["any"]},
)
METER = PartKind(
    "products.*.meters.*",
    _("Meter"),
    _("Use that is measured, and charged after each month."),
    (
        LABEL_CONTROL,
        MenuControl(
            "kind",
            _("What is recorded"),
            required=True,
            options={
                "quantity": _("Each month's use"),
                "counter": _("Readings of a counter"),
                "samples": _("Samples of traffic, for a percentile"),
            },
        ),
        Control("unit", _("Unit"), _("Such as kWh.")),
    ),
    gist="kind unit",
    heading=_("Meters"),
    rule="usage",
)
METER_LINE = PartKind(
    "products.*.meters.*.lines.*",
    _("Charge for use"),
    _("What a month of metered use costs, beside the monthly fee."),
    (LABEL_CONTROL, CLAUSE_CONTROL, AMOUNT_CONTROL, WHEN_CONTROL),
    gist="amount when",
    rule="usage",
)
