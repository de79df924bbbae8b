from io import BytesIO

from django.http import FileResponse
from django.utils.text import slugify
from django.utils.translation import gettext as _

from trunkline.activity.printouts import render_document
from trunkline.core import formatting
from trunkline.core.phrases import Phrase
from trunkline.infrastructure.pdf import render_pdf
from trunkline.sla.monthly_reports.queries import ServiceLevelReport
from trunkline.sla.monthly_reports.tables import sheets
from trunkline.spreadsheets.writing import Rows, xlsx_download


def _name(report: ServiceLevelReport) -> str:
    return slugify(f"service-levels {report.reference}")


def report_pdf(report: ServiceLevelReport) -> FileResponse:
    """Made afresh each time, since a correction can still change a past month."""
    context = {"report": report, "sheets": lambda: sheets(report)}
    html = render_document(report, "sla/print/report.html", Phrase("Service-level report"), context)
    return FileResponse(BytesIO(render_pdf(html)), filename=f"{_name(report)}.pdf")


def report_xlsx(report: ServiceLevelReport) -> FileResponse:
    header = [
        _("Month"),
        _("Deliveries"),
        _("Delivered on time (%)"),
        _("Repairs"),
        _("Repaired on time (%)"),
        _("Mean repair time (min)"),
        _("Penalties"),
    ]
    summary = [
        [
            f"{month.span.first:%Y-%m}",
            len(month.deliveries),
            month.delivered_on_time,
            len(month.repairs),
            month.repaired_on_time,
            None
            if month.mean_repair_time is None
            else formatting.whole_minutes(month.mean_repair_time),
            month.penalty_total,
        ]
        for month in reversed(report.months)
    ]
    tables: dict[str, Rows] = {str(sheet.title): sheet.plain_rows() for sheet in sheets(report)}
    return xlsx_download(_name(report), {_("Summary"): [header, *summary], **tables})
