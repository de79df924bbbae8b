import re
from decimal import Decimal

import pytest
from django.test import Client

from tests.support.interconnect import TERMS, WNIOSEK
from tests.support.reading import page_text, pdf_text
from trunkline.accounts.models import Agreement, Invitation, User
from trunkline.activity.models import Printout
from trunkline.activity.printouts import pdf_of
from trunkline.billing.models import Deposit
from trunkline.core.errors import Refusal, WrongState
from trunkline.offers.interconnect.applications.applicant_operations import save_answers


def printed(subject, name):
    printout = Printout.objects.get(
        subject_reference=subject.reference, filename__endswith=f"{name}.pdf"
    )
    return " ".join(pdf_text(pdf_of(printout)).split())


class TestRegistering:
    def register(self, email, address="192.0.2.1"):
        return Client(REMOTE_ADDR=address).post("/register/", {"email": email})

    @pytest.fixture(autouse=True)
    def _count_attempts(self, settings, tmp_path):
        settings.HOME = tmp_path

    def test_it_is_closed_until_a_provider_takes_requests(self, world):
        assert self.register("new@operator.example").status_code == 404

    def test_a_confirmed_address_becomes_an_applicant_and_then_a_customer(self, world, operator):
        self.register("New@operator.example")
        link = re.search(r"/join/\S+", world.mails("confirm your address")[0].body)[0]
        form = {
            "company": "Zmyślona",
            "name": "Jan",
            "username": "jan",
            "password": "a long secret",
        }
        assert Client().post(link, form, follow=True).request["PATH_INFO"] == "/applications/"
        operator.operator = User.objects.get(email="new@operator.example")
        order = operator.sign()
        company = order.customer
        assert (operator.operator.role, company.status) == ("account_admin", "active")
        assert (company.name, company.vat_number) == ("Zmyślona Telefonia", "PL9999999999")

    def test_a_known_address_gets_the_same_page_and_no_second_account(self, world, operator):
        assert self.register(world.orderer.email).url == self.register("new@operator.example").url
        assert [mail.recipients for mail in world.mails("has an account already")] == [
            [world.orderer.email]
        ]
        assert Invitation.objects.count() == 1

    @pytest.mark.parametrize(("most", "is_one_address"), [(3, True), (20, False)])
    def test_attempts_are_limited_by_the_hour(self, world, operator, most, is_one_address):
        def attempt(number):
            if is_one_address:
                return self.register("new@operator.example", f"192.0.2.{number}")
            return self.register(f"new{number}@operator.example")

        assert [attempt(number).status_code for number in range(most)] == [302] * most
        assert "too many attempts" in page_text(attempt(most))
        world.at("2026-03-02 11:00")
        assert attempt(most).status_code == 302


@pytest.mark.parametrize(
    ("changes", "missing"),
    [
        ({"extract_issued_on": "2025-12-02"}, []),
        ({"extract_issued_on": "2025-12-01"}, ["extract_issued_on"]),
        ({"is_signed_by_proxy": True}, ["power_of_attorney"]),
        ({"declaration": False, "regon": ""}, ["regon", "declaration"]),
    ],
)
def test_it_says_what_is_missing_and_cannot_be_filed_without(world, operator, changes, missing):
    application = operator.draft(**changes)
    assert (
        list(
            world.api(world.orderer)
            .get(f"/api/v1{application.get_absolute_url()}")
            .json()["missing"]
        )
        == missing
    )
    assert operator.attempt(world.orderer, application, "file").status_code == (
        400 if missing else 200
    )


@pytest.mark.parametrize(
    ("field", "value"), [("nip", "9999999998"), ("regon", "999999991"), ("postcode", "9400")]
)
def test_a_wrong_number_is_refused_by_its_field(operator, field, value):
    with pytest.raises(Refusal, match=f"^{field}:"):
        operator.draft(**{field: value})


def test_staff_see_it_once_filed_and_can_send_it_back(world, operator):
    application, staff = operator.draft(), world.browser(world.staff)
    assert staff.get(application.get_absolute_url()).status_code == 404
    operator.act(world.orderer, application, "file")
    assert all(
        words in printed(application, "wniosek")
        for words in ("Wniosek o połączenie sieci", "999999990")
    )
    operator.act(world.staff, application, "ask", reason="Which zone?")
    # The extract was fresh on the day of filing.
    world.at("2026-06-01 10:00")
    save_answers(actor=world.orderer, application=application, answers=WNIOSEK | {"links": 3})
    assert operator.act(world.orderer, application, "file").status == "filed"
    with pytest.raises(WrongState, match=application.reference):
        operator.draft()


def test_a_dedicated_link_stays_in_the_numbering_zone(world, operator):
    assert "zone 24" in operator.refusal(
        world.staff, operator.complete(), "propose", **TERMS | {"numbering_zone": 22}
    )


def test_the_last_terms_are_signed_with_their_estimates_and_security(world, operator):
    application = operator.act(world.staff, operator.complete(), "propose", **TERMS)
    assert (application.one_off, application.monthly) == (Decimal("12514.20"), Decimal("3448.20"))
    operator.act(world.staff, application, "record-meeting", notes="Colocation suits better")
    terms = {
        "area_m2": "2",
        "power_kw": "1.5",
        "equipment": "Fikcja SDH-4, 600 x 300 mm",
        "room": "1000",
        "sdh": "999",
        "security": "5000",
        "boundary": "start",
    }
    operator.act(world.staff, application, "propose", mode="colocation", **terms)
    assert "Przygotowanie pomieszczenia" in printed(application, "terms-1")
    assert "Fikcja SDH-4" in printed(application, "terms-1")
    operator.act(world.staff, application, "sign", contract_number="UPS-1")
    # No table 1 and no SDH in this mode, but the room; 160 + 26.87 + 697.50 + 498 a month.
    assert (application.order.one_off, application.order.monthly) == (
        Decimal("7810.20"),
        Decimal("1382.37"),
    )
    assert (Deposit.objects.get().required, application.agreement.terms["boundary"]) == (
        5000,
        "start",
    )


def test_a_refused_applicant_has_no_agreement(world, operator):
    application = operator.act(world.staff, operator.complete(), "refuse", reason="Arrears")
    assert not application.agreement.is_in_force
    assert not Agreement.visible_to(world.orderer).filter(offer_key="interconnect").exists()


class TestLaunch:
    def test_the_groups_go_in_order_and_a_failure_sends_them_back(self, world, operator):
        order = operator.sign()

        def refusal(action="record-test", **body):
            return operator.refusal(world.staff, order, action, **body)

        assert "Transmission tests must pass first" in refusal(group="synchronisation")
        for _group in range(2):
            operator.act(world.staff, order, "record-test")
        assert "signalling data" in refusal()
        assert "must be 60" in operator.refusal(
            world.orderer, order, "signalling-data", point_codes="1 2", circuits="30 20"
        )
        operator.act(
            world.orderer, order, "signalling-data", point_codes="4321 2-028-2", circuits="30 30"
        )
        assert [each["point_code"] for each in order.facts["signalling"]] == [4321, 4322]
        operator.act(world.staff, order, "record-test", group="transmission", has_passed=False)
        operator.act(world.staff, order, "record-test")
        assert "Synchronisation tests must pass first" in refusal(group="signalling")
        assert "tests have yet to pass" in refusal("agree-date")

    def test_it_is_on_the_agreed_date_and_confirmed_by_the_protocol(self, world, operator):
        order = operator.sign()
        operator.pass_tests(order)
        operator.act(world.staff, order, "agree-date", day="2026-03-17")
        assert "date agreed" in operator.refusal(world.staff, order, "deliver")
        operator.deliver(order, "2026-03-17")
        protocol = printed(order, "delivery-report")
        assert all(
            words in protocol for words in ("Protokół Odbioru LPSS", "Testy sygnalizacji", "4321")
        )
