from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation
from django.utils.translation import trans_real

from tests.support.einvoices import faults_in, figures_in
from tests.support.reading import pdf_text
from tests.support.world import rome
from trunkline.accounts.models import Customer, Provider, User
from trunkline.accounts.offers import OFFERS
from trunkline.activity.models import Printout
from trunkline.activity.printouts import pdf_of
from trunkline.billing.accounting.operations import close_month
from trunkline.billing.documents.printouts import printout_of
from trunkline.billing.ledger.journal import journal_rows
from trunkline.billing.models import Document
from trunkline.billing.month_end.steps import MonthEnd
from trunkline.billing.runs.operations import run_billing
from trunkline.billing.verifying.operations import faults
from trunkline.core import clock
from trunkline.core.periods import Span
from trunkline.orders.models import Order, SalesQuote
from trunkline.portal.demo.examples import EXAMPLES
from trunkline.portal.demo.history import build_history
from trunkline.sla.models import Penalty, Ticket
from trunkline.sla.monthly_reports.files import report_pdf
from trunkline.sla.monthly_reports.queries import ServiceLevelReport

DAYS = ["2026-12-21 11:00", "2027-03-28 03:30", "2028-01-01 00:10"]


@pytest.fixture
def untranslated(monkeypatch):
    """Collects what is worded for a document but missing from its language's catalogue."""
    missing, gettext = set(), trans_real.gettext
    catalogues = {
        offer.language: trans_real.translation(offer.language)._catalog for offer in OFFERS
    }

    def watch(message):
        language = translation.get_language()
        if language in catalogues and message != "{value}" and message not in catalogues[language]:
            missing.add((language, message))
        return gettext(message)

    translation.gettext("")
    monkeypatch.setattr(translation._trans, "gettext", watch)
    return missing


@pytest.mark.parametrize("today", DAYS)
@pytest.mark.slow
@pytest.mark.broad
def test_on_any_day_the_demo_has_a_year_of_history_and_work_to_do(
    db, settings, untranslated, today
):
    settings.DEMO = True
    with clock.stopped_at(rome(today)):
        build_history()
    oldest = Document.objects.earliest("issued_on")
    assert rome(today).date() - oldest.issued_on > timedelta(days=365)
    statuses = {"draft", "quoted", "expired", "received", "queried", "proposed", "accepted"}
    assert set(Order.objects.values_list("status", flat=True)) == statuses | {
        "delivered",
        "cancelled",
        "rejected",
    }
    assert {"accruing", "claimable", "claimed", "set_off", "lapsed"} <= set(
        Penalty.objects.values_list("status", flat=True)
    )
    assert all(
        party.email.endswith(".example") for party in [*Customer.objects.all(), *User.objects.all()]
    )
    assert "FAC-SIMILE" in pdf_text(
        pdf_of(Printout.objects.get(subject_reference=oldest.reference))
    )
    assert set(Ticket.objects.values_list("status", flat=True)) == {"open", "restored", "closed"}
    assert set(Penalty.objects.values_list("kind", flat=True)) == set(Penalty.Kind)
    with clock.stopped_at(rome(today)):
        report_pdf(ServiceLevelReport(oldest.agreement, rome(today).date().replace(day=1)))
        assert list(faults()) == []
    for penalty in Penalty.objects.all():
        with translation.override(penalty.agreement.offer.language):
            assert all(map(str, [penalty.label, *penalty.steps]))
    assert untranslated == set()
    check_the_deal()
    if today == DAYS[0]:
        check_every_e_invoice()


def check_the_deal():
    deal, renewal = SalesQuote.objects.filter(accepted_months__isnull=False).order_by("pk")
    assert deal.last_sent.approved_by.username == "admin"
    order = deal.services.get().order
    # The port at 120.00, and 5,000 Mbit/s × 0.2135 less 10% = 960.75. Half of that is 480.38.
    paid = [Decimal(0), Decimal("540.38"), Decimal("1080.75")]
    assert [row.monthly for row in order.schedule] == paid
    assert renewal.services.get().order.items.get().service == order.items.get().service


def check_every_e_invoice():
    """Last, since it skips without the official schemas."""
    documents = Document.objects.exclude(kind="penalty_statement")
    assert {document.seller.country for document in documents} == {"IT", "FR", "PL", "DE", "GB"}
    for document in documents:
        country, xml = document.seller.country, printout_of(document).xml
        if country in ("DE", "GB"):
            assert not xml, document
            continue
        assert faults_in(country, xml) == [], document
        assert figures_in(country, xml) == (
            document.net,
            document.net,
            document.vat,
            document.total,
        )


@pytest.mark.slow
@pytest.mark.broad
def test_each_example_signs_in_as_its_person_and_opens_its_page(db, settings, client):
    settings.DEMO = True
    # What each page must show for its example to make sense.
    expected = {
        "order": "Place the order",
        "deadline": "Loss of signal",
        "correction": "correct-delivery/",
        "billing": "Esempio Reti",
        "own-offer": "Colocation",
        "deal": "Accept the quote",
        "sites": "Boutique Gare",
        "approval": "Bruno Bozza",
        "meters": "Electricity",
        "tasks": "In jeopardy",
        "repricing": "Consumer prices",
        "bank": "Fittizia Holding",
        "month-end": "Journal",
        "reports": "Esempio Reti",
        "moving-in": "Customers",
    }
    shown = {}
    with clock.stopped_at(rome(DAYS[0])):
        build_history()
        for key, example in EXAMPLES.items():
            form = {"login": example.username, "password": "demo"}
            form["next"] = reverse("demo-example", args=[key])
            page = client.post(reverse("demo-person"), form, follow=True)
            assert page.wsgi_request.user.username == example.username
            shown[key] = page.text
    assert [key for key in EXAMPLES if expected[key] not in shown[key]] == []


def test_a_real_installation_lets_nobody_change_person(db, client):
    assert client.post(reverse("demo-person"), {"login": "admin"}).status_code == 404
    assert "five minutes" not in client.get(reverse("account_login")).text


@pytest.mark.slow
@pytest.mark.broad
def test_the_demo_has_a_month_end_to_take_from_usage_to_journal(db, settings):
    settings.DEMO = True
    with clock.stopped_at(rome(DAYS[0])):
        build_history()
        staff, provider = User.objects.get(username="staff"), Provider.objects.get(code="IMMA")

        def still_to_do():
            return {
                step.key: step.status for step in MonthEnd(provider).steps if step.status != "done"
            }

        assert still_to_do() == {
            "usage": "to_check",
            "run": "to_do",
            "e_invoices": "to_check",
            "money": "to_check",
            "journal": "to_do",
        }
        run_billing(actor=staff, provider=provider)
        close_month(actor=staff, provider=provider, month=date(2026, 11, 1))
        assert still_to_do().keys() == {"usage", "e_invoices", "money"}
        november = list(journal_rows(provider, Span.period_of(date(2026, 11, 1))))
        assert {"1410", "2610", "4010"} <= {row[4] for row in november}
