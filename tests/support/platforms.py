"""Steps that the tests of each platform's rules share."""

from zipfile import ZipFile

from trunkline.billing.models import Document, Transmission
from trunkline.billing.runs.previews import preview_billing
from trunkline.billing.transmissions.batches import make_batch, zip_of

KSEF_NUMBER = "5265877635-20250826-0100001AF629-AF"  # The ministry's own example.


def change(party, **details):
    type(party).objects.filter(pk=party.pk).update(**details)


def handed_over(world):
    with ZipFile(zip_of(make_batch(actor=world.staff, provider=world.provider))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def why_set_aside(world, books):
    books.charge("100.00")
    (problem,) = preview_billing(actor=world.staff, provider=world.provider).set_aside
    return problem.reason


def status_of(document):
    return Transmission.objects.get(document=document).status


def credit(world, books, invoice, action="credit-in-full", **more):
    books.act(world.staff, invoice, action, reason="Our mistake", **more)
    return Document.objects.latest("pk")
