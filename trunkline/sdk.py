"""All that an offer in code imports from Trunkline. docs/sdk.md is its reference.

from trunkline import sdk
"""

from trunkline.accounts.access import SYSTEM, Actor
from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.offers import BillingDefaults, FeeTiming
from trunkline.accounts.roles import Permission
from trunkline.activity import timeline
from trunkline.activity.actions import Action, ActionForm, ReasonForm
from trunkline.activity.events import Event, publish, schedule, subscribe
from trunkline.activity.transitions import Transition
from trunkline.billing.charges.operations import post_charge
from trunkline.billing.deposits.terms import DepositRules, DepositTerms
from trunkline.billing.differences.derivations import Derivation
from trunkline.catalog.events import PriceListPublished
from trunkline.catalog.queries import price_list_for, price_list_on, tariff_of, tariff_today
from trunkline.catalog.rules import FeeResult, Quote, Result, Rule, RuleInput, only_if
from trunkline.catalog.tariff import Column, Finding, Grid, Layout, Renamed, Tariff
from trunkline.clauses import (
    Band,
    DueDate,
    PenaltyShare,
    Uptime,
    band_for,
    days_overdue,
    due_after,
    exit_fee,
    flat_price,
    measure_availability,
    penalty_by_band,
    penalty_of,
    remaining_fees,
    renewed_until,
    share_of,
    start_day,
    started_units,
    surcharged,
    unit_price,
    volume_price,
)
from trunkline.core import clock
from trunkline.core.calendars import MONDAY_TO_FRIDAY, Calendar, Region, start_of
from trunkline.core.errors import InvalidInput, NotOffered, Refusal, WrongState
from trunkline.core.fields import AnyMoneyField, ExactField, MoneyField
from trunkline.core.figures import Figure, PriceLine, one_off, total_of
from trunkline.core.intervals import Interval
from trunkline.core.money import ZERO, minor_digits, percent_of, round_half_up, total
from trunkline.core.periods import DAY, Span, add_months, fee_for_span, term_end
from trunkline.core.phrases import Days, Money, Phrase
from trunkline.core.schemas import (
    Amount,
    Count,
    Day,
    Flag,
    Label,
    Moment,
    Month,
    Paragraph,
    Schema,
    Text,
    checked,
    listed,
    require,
    require_order,
    require_within,
)
from trunkline.declarations.declaration import OfferDeclaration
from trunkline.imports.importers import Importer, Upload
from trunkline.imports.reports import ImportReport
from trunkline.integrations.calendar.deadlines import DeadlineKind
from trunkline.orders.corrections.terms import CorrectionTerms, Detail
from trunkline.orders.models import Order, Service, ServiceVersion
from trunkline.orders.moving_in.service_importers import ImportedService, ServiceImporter
from trunkline.orders.ordering.events import OrderAccepted, OrderClosed, OrderPlaced
from trunkline.orders.ordering.queries import orders_for
from trunkline.orders.plans import Effect, Json, Plan, PlannedItem
from trunkline.orders.prices.contract_terms import ContractTerms, ListedTerms
from trunkline.orders.prices.layers import changed_lines
from trunkline.orders.products.base import Product
from trunkline.orders.products.vocabulary import (
    EarliestDay,
    FormGuide,
    OrderKind,
    PrintedForm,
    Section,
    Term,
    Vocabulary,
    VoidTerms,
)
from trunkline.orders.services.changes import ServiceRequest, service_menu, service_named
from trunkline.orders.services.events import ServiceChanged
from trunkline.orders.services.operations import ServiceTerms, billed_item, billed_order
from trunkline.orders.services.queries import services_for
from trunkline.orders.services.tables import ServiceTable
from trunkline.orders.services.variations import VariedTerms, vary
from trunkline.orders.services.views import ServicesPage
from trunkline.orders.upgrades.steps import Upgrade
from trunkline.sla.clocks import Availability, RepairClock, RepairTarget
from trunkline.sla.delivery.terms import (
    DelayCause,
    DelayEffect,
    DelayTotals,
    DeliverySchedule,
    DeliveryTerms,
)
from trunkline.sla.models import Ticket
from trunkline.sla.tickets.events import TicketChanged
from trunkline.sla.tickets.terms import FaultCause, RepairTerms, StopReason
from trunkline.spreadsheets.cells import CellReader, ChoiceCell, TextCell
from trunkline.spreadsheets.columns import FileColumn, FileTable
from trunkline.spreadsheets.dates import DayCell
from trunkline.spreadsheets.numbers import AmountCell, NumberCell
from trunkline.usage.formats import Input, RecordFormat
from trunkline.usage.meters.terms import Measured, Meter, MeterCharge, MeterKind, MeterTerms, Sample
from trunkline.usage.staging.cells import Cells, SqlColumn
from trunkline.web.cards import Card, Todo
from trunkline.web.pages import FormPage, Link, ListPage, Page
from trunkline.web.panels import Panel
from trunkline.web.schema_forms import Options
from trunkline.web.tables import Table

__all__ = [
    "DAY",
    "MONDAY_TO_FRIDAY",
    "SYSTEM",
    "ZERO",
    "Action",
    "ActionForm",
    "Actor",
    "Agreement",
    "Amount",
    "AmountCell",
    "AnyMoneyField",
    "Availability",
    "Band",
    "BillingDefaults",
    "Calendar",
    "Card",
    "CellReader",
    "Cells",
    "ChoiceCell",
    "Column",
    "ContractTerms",
    "CorrectionTerms",
    "Count",
    "Customer",
    "Day",
    "DayCell",
    "Days",
    "DeadlineKind",
    "DelayCause",
    "DelayEffect",
    "DelayTotals",
    "DeliverySchedule",
    "DeliveryTerms",
    "DepositRules",
    "DepositTerms",
    "Derivation",
    "Detail",
    "DueDate",
    "EarliestDay",
    "Effect",
    "Event",
    "ExactField",
    "FaultCause",
    "FeeResult",
    "FeeTiming",
    "Figure",
    "FileColumn",
    "FileTable",
    "Finding",
    "Flag",
    "FormGuide",
    "FormPage",
    "Grid",
    "ImportReport",
    "ImportedService",
    "Importer",
    "Input",
    "Interval",
    "InvalidInput",
    "Json",
    "Label",
    "Layout",
    "Link",
    "ListPage",
    "ListedTerms",
    "Measured",
    "Meter",
    "MeterCharge",
    "MeterKind",
    "MeterTerms",
    "Moment",
    "Money",
    "MoneyField",
    "Month",
    "NotOffered",
    "NumberCell",
    "OfferDeclaration",
    "Options",
    "Order",
    "OrderAccepted",
    "OrderClosed",
    "OrderKind",
    "OrderPlaced",
    "Page",
    "Panel",
    "Paragraph",
    "PenaltyShare",
    "Permission",
    "Phrase",
    "Plan",
    "PlannedItem",
    "PriceLine",
    "PriceListPublished",
    "PrintedForm",
    "Product",
    "Provider",
    "Quote",
    "ReasonForm",
    "RecordFormat",
    "Refusal",
    "Region",
    "Renamed",
    "RepairClock",
    "RepairTarget",
    "RepairTerms",
    "Result",
    "Rule",
    "RuleInput",
    "Sample",
    "Schema",
    "Section",
    "Service",
    "ServiceChanged",
    "ServiceImporter",
    "ServiceRequest",
    "ServiceTable",
    "ServiceTerms",
    "ServiceVersion",
    "ServicesPage",
    "Span",
    "SqlColumn",
    "StopReason",
    "Table",
    "Tariff",
    "Term",
    "Text",
    "TextCell",
    "Ticket",
    "TicketChanged",
    "Todo",
    "Transition",
    "Upgrade",
    "Upload",
    "Uptime",
    "User",
    "VariedTerms",
    "Vocabulary",
    "VoidTerms",
    "WrongState",
    "add_months",
    "band_for",
    "billed_item",
    "billed_order",
    "changed_lines",
    "checked",
    "clock",
    "days_overdue",
    "due_after",
    "exit_fee",
    "fee_for_span",
    "flat_price",
    "listed",
    "measure_availability",
    "minor_digits",
    "one_off",
    "only_if",
    "orders_for",
    "penalty_by_band",
    "penalty_of",
    "percent_of",
    "post_charge",
    "price_list_for",
    "price_list_on",
    "publish",
    "remaining_fees",
    "renewed_until",
    "require",
    "require_order",
    "require_within",
    "round_half_up",
    "schedule",
    "service_menu",
    "service_named",
    "services_for",
    "share_of",
    "start_day",
    "start_of",
    "started_units",
    "subscribe",
    "surcharged",
    "tariff_of",
    "tariff_today",
    "term_end",
    "timeline",
    "total",
    "total_of",
    "unit_price",
    "vary",
    "volume_price",
]
