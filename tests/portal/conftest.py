from decimal import Decimal
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.fibre import Fibre
from tests.support.interconnect import Interconnection, calls
from tests.support.leased_lines import LeasedLines
from tests.support.mobile import Mobile
from tests.support.prepared import prepared
from tests.support.sales import Sales
from tests.support.world import LEASED_LINE, circuit, party
from trunkline.accounts.models import Customer, Provider
from trunkline.accounts.operations.users import invite
from trunkline.accounts.sites.models import CustomerSite
from trunkline.activity.models import Attachment, Printout
from trunkline.activity.operations import comment
from trunkline.billing.adjustments.operations import add_adjustment
from trunkline.billing.bank.operations import import_statement
from trunkline.billing.deposits.operations import ask_for_deposit
from trunkline.billing.disputes.operations import dispute_line
from trunkline.billing.models import (
    BankEntry,
    BillingSchedule,
    ClosedMonth,
    Difference,
    InterestRate,
    LedgerAccount,
    Payment,
)
from trunkline.billing.runs.schedules import save_schedule
from trunkline.billing.transmissions.batches import make_batch
from trunkline.billing.verifying.operations import verify_books
from trunkline.core.phrases import Phrase
from trunkline.offers.leased_lines.models import SpendMonth
from trunkline.offers.mobile.models import Destination
from trunkline.orders.models import Service
from trunkline.orders.ordering.cancellation import cancel
from trunkline.orders.products.registry import PRODUCTS
from trunkline.orders.projects.models import Project, ProjectRow
from trunkline.orders.projects.operations import start_project
from trunkline.orders.projects.pricing import ProjectNeedsPrices, price_project
from trunkline.orders.purchasing.models import PurchasingRule
from trunkline.sla.models import Penalty
from trunkline.sla.outages.operations import open_outage
from trunkline.web.schema_forms import flatten

MARKER = "Zebrafish"


def money(world, invoice):
    staff, provider = {"actor": world.staff}, {"provider": world.provider}
    rows = [f"2026-05-04,10.00 EUR,{MARKER},{invoice}", f"2026-05-04,7.00 EUR,,{MARKER}"]
    statement = "\n".join(["date,amount,payer,text", *rows])
    import_statement(**staff, **provider, file=SimpleUploadedFile("bank.csv", statement.encode()))
    return {
        "payment": Payment.objects.get(),
        "bank_entry": BankEntry.objects.get(status="unmatched"),
        "dispute": dispute_line(actor=world.orderer, document=invoice, line=1, reason=MARKER),
        "adjustment": add_adjustment(
            **staff,
            agreement=world.agreement,
            kind="percentage",
            percent=Decimal(5),
            description=MARKER,
            reason=MARKER,
            first_day=world.agreement.today,
        ),
        "batch": make_batch(**staff, **provider),
        "schedule": save_schedule(actor=world.admin, record=BillingSchedule(**provider)),
        "interest_rate": InterestRate.objects.create(
            country="IT", valid_from="2026-01-01", rate=10
        ),
        "interest": Provider.objects.update(charges_interest_from="2026-01-01"),
        "polish_provider": Provider.objects.create(
            name="Polska",
            code="POL",
            email="office@polska.example",
            country="PL",
            vat_number="PL9999999999",
        ),
        "ledger_account": LedgerAccount.objects.create(**provider, role="bank", number="512"),
        "closed_month": ClosedMonth.objects.create(**provider, last_day="2025-12-31"),
        "verification": verify_books(),
        "difference": Difference.objects.create(
            agreement=world.agreement,
            reference="DIF-2026-00001",
            derivation_key="sla.service_levels",
            scope_id=Service.objects.earliest("pk").pk,
            source=MARKER,
            label=Phrase("{what}", what=MARKER),
            recorded=0,
            recomputed=10,
            steps=[],
            found_on=world.agreement.today,
        ),
    }


def deals(world):
    sales = Sales(world)
    sales.allow_repricing()
    return {
        "agreed_price": sales.agree(percent_off="5", reason=MARKER),
        "sales_quote": sales.sent(title=MARKER, terms=[12, 24], percent_off="5", free_months=1),
        "draft_quote": sales.draft(title=MARKER),
        "repricing": sales.reprice("2027-01-01", percent="3", reason=MARKER),
    }


def buying(world):
    site = {"name": MARKER, "street": "Via Tre 3", "city": MARKER}
    project = start_project(
        actor=world.orderer,
        agreement=world.agreement,
        product=PRODUCTS[LEASED_LINE],
        rows=[ProjectRow(name=MARKER, answers={}) for _each in range(2)],
        name=MARKER,
        answers=flatten(circuit()),
        terms=[12, 24],
    )
    price_project(ProjectNeedsPrices(project_id=project.pk))
    Project.objects.update(is_shared=True)
    cancel(actor=world.orderer, order=(cancelled := world.submit()), reason=MARKER)
    return {
        "project": world.settled(project),
        "cancelled_order": cancelled,
        "saved_site": CustomerSite.objects.create(customer=world.customer, **site),
        "purchasing_rule": PurchasingRule.objects.create(agreement=world.agreement),
    }


@prepared
def things(world):
    """One of everything, all belonging to `world.customer` and all carrying the marker word."""
    world.customer.name = f"{MARKER} Ltd"
    world.customer.save()
    ends = [{**end, "city": MARKER} for end in circuit()["ends"]]
    file = SimpleUploadedFile(f"{MARKER}.txt", MARKER.encode())
    order = world.accepted(circuit(ends=ends), customer_reference=MARKER, files=[file])
    comment(actor=world.orderer, subject=order, text=MARKER)
    service = world.deliver(order, "2026-04-30")
    world.change_agreement(days_to_pay=0)
    (invoice,) = world.bill("2026-05-03 09:00")
    world.at("2026-05-04 09:00")
    invitation, link = invite(actor=world.account_admin, email=f"{MARKER}@x.example", role="viewer")
    outage = open_outage(actor=world.staff, services=[service], description=MARKER)
    penalty, fibre = Penalty.objects.get(), Fibre(world)
    trunk = fibre.trunk()
    line = fibre.line(trunk)
    fibre.submit("trunk", {"kind": "1g", "pop": "LIM"})
    operator = Interconnection(world)
    lpss = operator.launch("2026-05-04")
    theirs = operator.upload(
        calls(f"2026-05-04 09:00:00,60,out,1,{MARKER}", MARKER),
        by=world.orderer,
        name=f"{MARKER}.csv",
    )
    lines = LeasedLines(world)
    mobile = Mobile(world)
    (sim,) = mobile.sims({"holder": MARKER, "cost_centre": MARKER})
    return SimpleNamespace(
        **money(world, invoice),
        sim=sim,
        bundle=mobile.extra("bundle", bundle="on_net_5k"),
        fleet=mobile.period("2026-05"),
        destination=Destination.objects.create(provider=world.provider, code="800", zone="free"),
        plan=lines.file_plan(town=MARKER),
        study=lines.request_study("network", description=MARKER),
        spend=SpendMonth.objects.first(),
        transfer=lines.offer_transfer(
            [service], world.agree(party(Customer, "Heir")), "2026-07-01"
        ),
        application=operator.application,
        lpss=lpss,
        usage_file=theirs,
        traffic=operator.month("2026-05"),
        line=line,
        works=fibre.announce_works(line, "2026-06-09T01:00", "2026-06-09T03:00", reason=MARKER),
        deposit=ask_for_deposit(actor=world.staff, agreement=fibre.agreement),
        notice=fibre.notify("service", "2026-06-01", MARKER),
        pop=fibre.pop,
        site=fibre.site,
        trunk=trunk,
        outage=outage,
        ticket=outage.tickets.get(),
        closing_day=world.close_on("2026-06-29"),
        marker=MARKER,
        order=order,
        open_order=world.submit(answers=circuit(ends=ends), customer_reference=MARKER),
        service=service,
        invoice=invoice,
        penalty=penalty,
        printout=Printout.objects.filter(subject_reference=order.reference).first(),
        attachment=Attachment.objects.get(subject_reference=order.reference),
        invitation=invitation,
        invitation_secret=link.split("/")[-2],
        **deals(world),
        **buying(world),
    )
