from pathlib import Path

from django.core.management import BaseCommand, CommandParser

from trunkline.activity.printouts import pdf_of
from trunkline.billing.documents.printouts import e_invoice_of, printout_of
from trunkline.billing.models import Document


class Command(BaseCommand):
    help = "Write every issued document as NUMBER.pdf and, if it has an e-invoice, NUMBER.xml."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("directory", type=Path, metavar="DIR", help="Made if it is missing.")

    def handle(self, *args: object, directory: Path, **options: object) -> None:
        directory.mkdir(parents=True, exist_ok=True)
        issued = list(Document.objects.order_by("pk").values_list("pk", flat=True))
        for pk in issued:
            document = Document.objects.get(pk=pk)
            printout = printout_of(document)
            _write(directory / f"{document.reference}.pdf", pdf_of(printout))
            if xml := e_invoice_of(document):
                _write(directory / f"{document.reference}.xml", xml.encode())
        self.stdout.write(f"Documents written to {directory}: {len(issued)}.")


def _write(path: Path, content: bytes) -> None:
    """An interrupted export leaves no half file under a document's name."""
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(content)
    partial.replace(path)
