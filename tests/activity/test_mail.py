import pytest
from django.core import mail
from django.db import IntegrityError, transaction

from trunkline.activity.mail import queue_mail
from trunkline.activity.models import Printout
from trunkline.core.phrases import Phrase

XML = '<?xml version="1.0" encoding="UTF-8"?>\n<Città/>\n'


@pytest.fixture
def printout(world):
    return Printout.objects.create(
        **world.submit().filing,
        title=Phrase("Invoice"),
        filename="a.pdf",
        html="<p>A</p>",
        xml=XML,
        xml_filename="a.xml",
    )


def test_a_printouts_xml_is_enclosed_byte_for_byte(world, printout):
    queue_mail(to=["a@b.example"], subject="Invoice", body="Enclosed.", printouts=[printout])
    world.work(mail=True)
    [sent] = [message for message in mail.outbox if message.subject == "Invoice"]
    _body, pdf, xml = sent.message().get_payload()
    assert (pdf.get_filename(), xml.get_filename()) == ("a.pdf", "a.xml")
    assert xml.get_content_type() == "application/xml"
    assert xml.get_payload(decode=True) == XML.encode()


def test_a_printouts_xml_cannot_be_changed(printout):
    with pytest.raises(IntegrityError), transaction.atomic():
        Printout.objects.filter(pk=printout.pk).update(xml="<Other/>")
