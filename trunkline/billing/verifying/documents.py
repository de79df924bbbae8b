"""Checks of what was issued. None of it can change, so they need no lock."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.core.files.storage import default_storage

from trunkline.accounts.models import VatTreatment
from trunkline.activity.models import Printout
from trunkline.billing.digests import digest_of
from trunkline.billing.models import Document
from trunkline.billing.tax.vat import Taxation, vat_on
from trunkline.core.money import ZERO, minor_digits, smallest_unit, total
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.models import Counter


def faults_of_documents() -> Iterator[Phrase]:
    for pk in list(Document.objects.order_by("pk").values_list("pk", flat=True)):
        yield from faults_of_one(Document.objects.get(pk=pk))


def faults_of_one(document: Document) -> Iterator[Phrase]:
    yield from _faults_of_sums(document)
    if digest_of(document, document.lines.defer("steps").iterator()) != document.digest:
        yield Phrase("{number} has changed since it was issued.", number=document.reference)


def gaps_in_numbers() -> Iterator[Phrase]:
    """Counters are read before and after the numbers, since a run may be going on."""
    taken = _counters()
    issued: dict[str, set[int]] = defaultdict(set)
    for reference in Document.objects.values_list("reference", flat=True).iterator():
        series, _hyphen, number = reference.rpartition("-")
        issued[series].add(int(number) if number.isdecimal() else 0)
    taken_by_now = _counters()
    for series in sorted({*taken, *issued}):
        for missing in sorted(set(range(1, taken.get(series, 0) + 1)) - issued[series]):
            yield Phrase("{number} is missing from its series.", number=f"{series}-{missing:05}")
        if max(issued[series], default=0) > taken_by_now.get(series, 0):
            yield Phrase("The counter of {series} is behind its documents.", series=series)


def faults_of_files() -> Iterator[Phrase]:
    stored = Printout.objects.exclude(sha256="").values_list("filename", "file", "sha256")
    for filename, name, sha256 in list(stored):
        try:
            with default_storage.open(name) as file:
                is_intact = hashlib.sha256(file.read()).hexdigest() == sha256
        except FileNotFoundError:
            yield Phrase("The stored file {name} is missing.", name=filename)
        else:
            if not is_intact:
                yield Phrase("The stored file {name} does not match its hash.", name=filename)


def _counters() -> dict[str, int]:
    ours = "|".join(Document.SERIES.values())
    counters = Counter.objects.filter(series__regex=rf"-({ours})-[0-9]{{4}}$")
    return dict(counters.values_list("series", "last"))


def _faults_of_sums(document: Document) -> Iterator[Phrase]:
    number, bands = document.reference, document.vat_bands
    positions, bases = [], defaultdict[Taxation, Decimal](lambda: ZERO)
    rows = document.lines.values_list("position", "amount", "vat_rate", "vat_reason")
    for position, amount, rate, reason in rows.iterator():
        positions.append(position)
        bases[Taxation(rate, reason)] += amount
    if positions != list(range(1, document.line_count + 1)):
        yield Phrase("{number} does not have all its lines.", number=number)
    if (summed := total(bases.values())) != document.net:
        yield Phrase(
            "The lines of {number} add up to {summed}, not {net}.",
            number=number,
            summed=summed,
            net=document.net,
        )
    # A credit note is rounded together with the earlier ones of its invoice.
    leeway = smallest_unit(document.currency) if document.corrects_id else ZERO
    places = minor_digits(document.currency)
    is_split = document.vat_treatment == VatTreatment.SPLIT_PAYMENT
    if not (
        bases == {band.taxation: band.base for band in bands}
        and all(abs(band.vat - vat_on(band.base, band.rate, places)) <= leeway for band in bands)
        and document.vat == total(band.vat for band in bands)
        and document.total == document.net + document.vat
        and document.payable == (document.net if is_split else document.total)
    ):
        yield Phrase(
            "The VAT or the total of {number} does not follow from its lines.", number=number
        )
