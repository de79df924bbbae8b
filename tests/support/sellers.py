"""The world's seller, moved to another country and currency."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from trunkline.accounts.offers import OFFERS
from trunkline.billing.models import TaxRule


def sell_in(world, monkeypatch, country, currency, rate=None, language="en", **seller):
    """Its customer is there too, and the agreement's offer is priced in that currency."""
    offer = replace(OFFERS["leased_lines"], currency=currency, language=language)
    monkeypatch.setitem(OFFERS._entries, offer.key, offer)
    for party, more in ((world.provider, seller), (world.customer, {})):
        vars(party).update(country=country, e_invoice_address="", **more)
        party.save()
    if rate is not None:
        TaxRule.objects.create(country=country, valid_from=date(2026, 1, 1), rate=Decimal(rate))


def picture(colour="red", size=(300, 100), kind="PNG", **options):
    Image.new("RGB", size, colour).save(content := BytesIO(), kind, **options)
    return SimpleUploadedFile(f"logo.{kind.lower()}", content.getvalue())
