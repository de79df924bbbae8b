from io import BytesIO

from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from trunkline.activity.views import printout_response
from trunkline.billing.documents.printouts import e_invoice_of, printout_of
from trunkline.billing.documents.summaries import rows_of_lines
from trunkline.billing.einvoices.formats import format_of
from trunkline.billing.models import Document
from trunkline.spreadsheets.writing import xlsx_download


def as_pdf(document: Document) -> HttpResponseBase:
    return printout_response(printout_of(document))


def as_xml(document: Document) -> HttpResponseBase:
    if not ((form := format_of(document)) and (xml := e_invoice_of(document))):
        raise Http404
    return FileResponse(
        BytesIO(xml.encode()),
        as_attachment=True,
        filename=form.filename(document),
        content_type="application/xml",
    )


def as_spreadsheet(document: Document) -> HttpResponseBase:
    return xlsx_download(document.reference, {_("Lines"): rows_of_lines(document)})
