import csv
import io
from datetime import date

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Agreement
from trunkline.accounts.operations.records import open_agreement


def agree(world, offer_key, reference):
    agreement = Agreement(
        provider=world.provider,
        customer=world.customer,
        offer_key=offer_key,
        reference=reference,
        starts_on=date(2015, 1, 1),
    )
    return open_agreement(actor=SYSTEM, record=agreement)


def sheet(*rows):
    """One CSV file, with the columns of all its rows."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
