"""Two providers, three customers and their people, with shortcuts to the real operations."""

from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.test import Client
from rest_framework.test import APIClient

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement, Customer, Provider, User
from trunkline.accounts.operations.records import open_agreement
from trunkline.accounts.operations.tokens import issue_token
from trunkline.activity.jobs import run_due_jobs
from trunkline.activity.models import Entry, Job, Mail
from trunkline.billing.runs.operations import run_billing
from trunkline.catalog import operations as price_lists
from trunkline.catalog.closing_days import save_closing_day
from trunkline.catalog.models import ClosingDay
from trunkline.catalog.queries import price_list_on
from trunkline.core import clock
from trunkline.offers.leased_lines.models import Exchange
from trunkline.orders.delivery import operations as delivery_operations
from trunkline.orders.ordering import handling
from trunkline.orders.ordering import operations as ordering_operations
from trunkline.orders.products.registry import PRODUCTS
from trunkline.sla.tickets import operations as ticket_operations
from trunkline.sla.tickets.operations import confirm, report_fault

ROME = ZoneInfo("Europe/Rome")
LEASED_LINE = "leased_lines.point_to_point"


def rome(text):
    moment = datetime.fromisoformat(text)
    return moment if moment.tzinfo else moment.replace(tzinfo=ROME)


def circuit(**changes):
    """2 Mbit/s over 173 km for a year (§3.1.1, §3.1.2.3).

    One-off: 2 x 999.00 = 1,998.00.
    Monthly: 2 x 265.01 + (173 x 9.27 + 1,257.00) = 530.02 + 2,860.71 = 3,390.73.
    """
    ends = [
        {"exchange": "SOUTH", "address": "Via Uno 1", "city": "Sud"},
        {"exchange": "NORTH", "address": "Via Due 2", "city": "Nord"},
    ]
    return {"circuit": "2m", "interface": "g703", "ends": ends, **changes}


def typed_circuit(distance_km="173", **changes):
    ends = [{"address": "Via Uno 1", "city": "Sud"}, {"address": "Via Due 2", "city": "Nord"}]
    return circuit(ends=ends, distance_km=distance_km, **changes)


def party(model, name, **more):
    return model.objects.create(
        name=name,
        street="Via Prova 1",
        postcode="00100",
        city="Roma",
        country="IT",
        vat_number="IT99999919998",
        email=f"office@{name.lower()}.example",
        **{"e_invoice_address": "ABCDEF1", **more},
    )


class World:
    """It starts on Monday 2 March 2026 at 10:00 in Rome."""

    def __init__(self, clock_changes):
        self._clock_changes = clock_changes
        self.set_clock("2026-03-02 10:00")
        iban = "IT60X0542811101000000123456"
        self.provider = party(Provider, "Seller", code="SEL", iban=iban)
        self.other_provider = party(Provider, "Elsewhere", code="ELS", iban=iban)
        self.customer, self.rival_company = party(Customer, "Buyer"), party(Customer, "Rival")
        self.admin = self.person("admin", "admin")
        self.staff = self.person("staff", "staff", provider=self.provider)
        self.other_staff = self.person("otherstaff", "staff", provider=self.other_provider)
        self.viewer = self.person("viewer", "viewer", self.customer)
        self.orderer = self.person("orderer", "orderer", self.customer)
        self.account_admin = self.person("accountadmin", "account_admin", self.customer)
        self.rival = self.person("rival", "account_admin", self.rival_company)
        self.agreement = self.agree(self.customer)
        self.rival_agreement = self.agree(self.rival_company)
        # A degree of latitude is 111.13 km around 45°N, so these lie 173.0 km apart.
        self.exchange = self.add_exchange("SOUTH", "44.2")
        self.add_exchange("NORTH", "45.757")

    def person(self, username, role, customer=None, provider=None):
        user = User.objects.create(
            username=username,
            name=username.title(),
            email=f"{username}@people.example",
            password="md5$nobody$knows",
            role=role,
            customer=customer,
        )
        user.providers.set([provider] if provider else [])
        return user

    def agree(self, customer):
        agreement = Agreement(
            provider=self.provider,
            customer=customer,
            offer_key="leased_lines",
            reference=f"C-{customer.name}",
            starts_on=date(2005, 1, 1),
        )
        return open_agreement(actor=SYSTEM, record=agreement)

    def change_agreement(self, **terms):
        Agreement.objects.filter(pk=self.agreement.pk).update(**terms)
        self.agreement.refresh_from_db()

    def add_exchange(self, code, latitude):
        return Exchange.objects.create(
            provider=self.provider,
            code=code,
            name=code.title(),
            latitude=Decimal(latitude),
            longitude=11,
        )

    # Time

    def set_clock(self, when):
        """Move the clock while the worker is away."""
        self._clock_changes.enter_context(clock.stopped_at(rome(when)))

    def at(self, when):
        self.set_clock(when)
        self.work()

    def work(self, *, mail=False):
        run_due_jobs(external=mail)
        assert not list(Job.objects.exclude(last_error="").values_list("last_error"))

    # The journey

    def submit(self, intent="order", answers=None, *, by=None, **more):
        actor = by or self.orderer
        order = ordering_operations.submit(
            actor=actor,
            agreement=Agreement.objects.get(customer=actor.customer, offer_key="leased_lines"),
            product=PRODUCTS[LEASED_LINE],
            answers=circuit() if answers is None else answers,
            intent=ordering_operations.Intent(intent),
            **more,
        )
        return self.settled(order)

    def accepted(self, answers=None, **more):
        order = self.submit("order", answers, **more)
        handling.accept(actor=self.staff, order=order)
        return order

    def deliver(self, order, day):
        self.at(f"{day} 15:00")
        delivery_operations.deliver(
            actor=self.staff, order=order, delivered_on=date.fromisoformat(day)
        )
        return self.settled(order).items.get().service

    def service(self, day="2026-04-10", answers=None, **more):
        return self.deliver(self.accepted(answers, **more), day)

    def bill(self, when):
        self.at(when)
        run = run_billing(actor=self.staff, provider=self.provider)
        self.work()
        assert [step.reason for step in run.set_aside] == []
        return list(run.documents.order_by("pk"))

    def draft_prices(self, table=None, figures=None):
        current = price_list_on("leased_lines", self.agreement.today)
        draft = price_lists.copy_to_draft(actor=self.admin, price_list=current, name="Next")
        if table:
            exact = {
                row: {c: Decimal(v) for c, v in cells.items()} for row, cells in figures.items()
            }
            grid = draft.layout.grids[table]
            price_lists.set_figures(actor=self.admin, price_list=draft, grid=grid, figures=exact)
        return draft

    def publish_prices(self, day, table, figures):
        draft = self.draft_prices(table, figures)
        price_lists.publish(actor=self.admin, price_list=draft, valid_from=date.fromisoformat(day))
        return draft

    def close_on(self, day):
        closing = ClosingDay(offer_key="leased_lines", day=date.fromisoformat(day), name="Patron")
        return self.settled(save_closing_day(actor=self.admin, record=closing))

    def report(self, service, when):
        self.at(when)
        return report_fault(actor=self.orderer, service=service, description="Down")[0]

    def restore(self, ticket, when, cause="provider", **more):
        self.at(when)
        ticket_operations.restore(
            actor=self.staff, ticket=ticket, cause=cause, diagnosis="Mended", **more
        )
        return self.settled(ticket)

    def fault(self, service, start, end, cause="provider", **more):
        """Reported, restored and confirmed."""
        ticket = self.restore(self.report(service, start), end, cause, **more)
        confirm(actor=self.orderer, ticket=ticket)
        return ticket

    def settled(self, record):
        """The record once the worker has caught up."""
        self.work()
        record.refresh_from_db()
        return record

    # Looking

    def browser(self, user):
        client = Client()
        client.force_login(user)
        return client

    def api(self, user):
        token = issue_token(actor=SYSTEM, user=user, name="test")
        return APIClient(headers={"Authorization": f"Bearer {token}"})

    def mails(self, containing):
        return list(Mail.objects.filter(body__contains=containing).order_by("pk"))

    def sentences(self, subject):
        entries = Entry.objects.filter(subject_reference=subject.reference).order_by("pk")
        return [str(entry.sentence) for entry in entries]
