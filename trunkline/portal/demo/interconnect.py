"""A Polish provider, an operator whose LPSS carries traffic, and another that has just applied."""

from collections.abc import Generator, Iterator
from datetime import date, datetime, timedelta
from random import Random

from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile

from trunkline.accounts.models import Agreement, User
from trunkline.core import clock
from trunkline.core.periods import DAY, Span
from trunkline.offers.interconnect.applications import applicant_operations, staff_operations
from trunkline.offers.interconnect.choices import TestGroup
from trunkline.offers.interconnect.launch.operations import give_signalling_data, record_test
from trunkline.offers.interconnect.models import Application, TrafficMonth
from trunkline.offers.interconnect.schemas import AgreementTerms, Lpss, ProposedTerms
from trunkline.offers.interconnect.traffic.months import exchange_reports
from trunkline.orders.delivery.operations import deliver
from trunkline.portal.demo.cast import ZONE, Cast
from trunkline.portal.demo.stage import Story, at, days_later
from trunkline.sla.delivery.operations import agree_date
from trunkline.usage.importing import run_import
from trunkline.usage.operations import upload_usage

CALLS_A_DAY = 120
# Well formed, and invented.
_NUMBERS = {1: ("9999998008", "999919991"), 2: ("9999998014", "999929995")}


class Interconnection:
    def __init__(self, cast: Cast, today: date) -> None:
        self.cast, self.today = cast, today

    def stories(self) -> list[Story]:
        return [self._from_request_to_traffic(125), self._request(6, self.cast.applicant, 2)]

    def _request(
        self, days_ago: int, applicant: User, serial: int
    ) -> Generator[datetime, None, Application]:
        yield at(self.today - timedelta(days=days_ago), 10)
        application = applicant_operations.start_application(
            actor=applicant, provider=self.cast.polish_provider
        )
        today, (nip, regon) = clock.today(ZONE), _NUMBERS[serial]
        answers = {
            "name": application.customer.name,
            "legal_form": "spółka z ograniczoną odpowiedzialnością",
            "street": f"ul. Przykładowa {serial * 7}",
            "postcode": "09-400",
            "city": "Płock",
            "nip": nip,
            "regon": regon,
            "activity": "Telefonia stacjonarna dla firm w Płocku i okolicy.",
            "mode": "dedicated",
            "links": 1,
            "wanted_on": today + timedelta(days=30),
            "signatories": applicant.name,
            "extract_issued_on": today - timedelta(days=20),
            "declaration": True,
        }
        applicant_operations.save_answers(actor=applicant, application=application, answers=answers)
        names = {"uke_entry": "zaswiadczenie-uke.txt", "register_extract": "odpis-krs.txt"}
        files = {
            key: SimpleUploadedFile(name, b"Invented for the demo.") for key, name in names.items()
        }
        applicant_operations.attach_documents(actor=applicant, application=application, **files)
        applicant_operations.file_application(actor=applicant, application=application)
        return application

    def _from_request_to_traffic(self, days_ago: int) -> Story:
        staff, operator = self.cast.staff, self.cast.operator
        application = yield from self._request(days_ago, operator, 1)
        yield days_later(3)
        staff_operations.mark_complete(actor=staff, application=application)
        size = {"links": 1, "trunk_groups": 1, "voice_circuits": 30, "signalling_links": 1}
        lpss = Lpss.parse(
            {"mode": "dedicated", "distance_km": "6.4", "node": "Płock, ul. Przykładowa 7", **size}
        )
        terms = ProposedTerms(lpss=lpss, agreement=AgreementTerms())
        staff_operations.propose_terms(
            actor=staff, application=application, terms=terms, numbering_zone=24
        )
        yield days_later(7)
        staff_operations.record_signing(
            actor=staff,
            application=application,
            contract_number="UPS-0007",
            signed_on=clock.today(ZONE),
        )
        operator.refresh_from_db()
        order = application.order
        assert order is not None
        give_signalling_data(actor=operator, order=order, point_codes=["4321"], circuits=["30"])
        yield days_later(7)
        for group in TestGroup:
            record_test(
                actor=staff, order=order, group=group, tested_on=clock.today(ZONE), has_passed=True
            )
        agree_date(actor=staff, order=order, day=clock.today(ZONE))
        deliver(actor=staff, order=order, delivered_on=clock.today(ZONE), signed_by=operator.name)
        yield from self._traffic(
            application.agreement, Span(clock.today(ZONE), Span.period_of(self.today).first - DAY)
        )

    def _traffic(self, agreement: Agreement, days: Span) -> Story:
        """The latest month is left to report, with the operator's own records to compare."""
        for month in days.months():
            yield at(month.last + DAY, 0, 5)
            rows = list(_calls(month.overlap(days)))
            _import(self.cast.staff, agreement, f"5ess-{month.first:%Y-%m}.csv", rows)
            if month.last == days.last:
                theirs = [row for number, row in enumerate(rows) if number % 900 != 7]
                _import(
                    self.cast.operator, agreement, "nasze-polaczenia.csv", [*theirs, "razem,,,,"]
                )
                return
            yield days_later(1)
            report = TrafficMonth.objects.get(agreement=agreement, first_day=month.first)
            exchange_reports(actor=self.cast.staff, month=report, exchanged_on=clock.today(ZONE))


def _calls(days: Span) -> Iterator[str]:
    draw = Random(days.first.toordinal())
    for day in (days.first + n * DAY for n in range(days.days)):
        for _call in range(CALLS_A_DAY // (3 if day.weekday() > 4 else 1)):
            start = at(day, 0) + timedelta(seconds=int(draw.triangular(6, 22, 11) * 3600))
            numbers = f"0220000{draw.randrange(1000):03},0240000{draw.randrange(1000):03}"
            yield f"{start:%Y-%m-%d %H:%M:%S},{draw.randrange(1500)},in,{numbers}"


def _import(actor: User, agreement: Agreement, name: str, rows: list[str]) -> None:
    content = "\n".join(["start,seconds,direction,a_number,b_number", *rows]).encode()
    upload = upload_usage(
        actor=actor, agreement=agreement, file=ContentFile(content, name), from_own_switch=False
    )
    run_import(upload.pk)
