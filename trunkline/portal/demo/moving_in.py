from datetime import date

from django.core.files.base import ContentFile

from trunkline.accounts.models import Agreement
from trunkline.core.periods import DAY, Span
from trunkline.imports.importers import IMPORTS
from trunkline.imports.operations import start_import
from trunkline.imports.running import advance
from trunkline.portal.demo.cast import Cast
from trunkline.portal.demo.stage import Story, at

_HEADER = (
    "Contratto;Codice servizio;Data attivazione;Fatturato fino al;Canone mensile;"
    "Velocità;Durata;Km;Comune A;Comune B;Note"
)
_CIRCUITS = (
    "TD-004711;14/05/2019;{billed};2.950,00;2 Mbit/s;3 anni;173;Milano;Bologna;",
    "TD-004712;01/10/2021;{billed};;512 kbit/s;1 anno;42;Milano;Bergamo;",
    "TD-005093;23/02/2023;{billed};1 257,00;2 Mbit/s;2 anni;38;Torino;Ivrea;da rinnovare",
)


def moving_in_story(cast: Cast, today: date) -> Story:
    """A file that is checked, and left for the visitor to import."""
    yield at(today - DAY, 16)
    contract = Agreement.objects.filter(provider=cast.provider, offer_key="leased_lines")[0]
    billed = f"{Span.period_of(today).first - DAY:%d/%m/%Y}"
    rows = [f"{contract};{row.format(billed=billed)}" for row in _CIRCUITS]
    text = "\r\n".join(["Circuiti del vecchio sistema", "", _HEADER, *rows])
    job = start_import(
        actor=cast.admin,
        importer=IMPORTS["services"],
        provider=cast.provider,
        file=ContentFile(text.encode("cp1252"), "circuiti.csv"),
        is_queued=False,
    )
    advance(job)
