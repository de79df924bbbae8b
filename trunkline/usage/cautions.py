"""What a billing run should know of last month's usage files."""

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext as _

from trunkline.accounts.models import Agreement, Provider
from trunkline.billing.runs.previews import BILLING_CAUTIONS, BillingCaution
from trunkline.core import clock, formatting
from trunkline.core.periods import DAY, Span
from trunkline.orders.models import Service
from trunkline.usage.formats import FORMATS
from trunkline.usage.models import Side, UsageImport

_Status = UsageImport.Status


def missing_usage(provider: Provider) -> list[BillingCaution]:
    month = Span.period_of(clock.today(provider.zone).replace(day=1) - DAY)
    running = Service.objects.filter(agreement=OuterRef("pk"), started_on__lte=month.last).exclude(
        ended_on__lt=month.first
    )
    agreements = Agreement.objects.filter(
        Exists(running), provider=provider, offer_key__in=FORMATS.keys()
    )
    expected = list(agreements.exclude(ends_on__lt=month.first).select_related("customer"))
    files = UsageImport.objects.filter(agreement__in=expected, side=Side.PROVIDER)
    done = files.filter(status=_Status.DONE).values_list("agreement", "months")
    covered = {pk for pk, months in done if month.first.isoformat() in months}
    pending = files.filter(status__in=(_Status.WAITING, _Status.UNCLEAR, _Status.PREVIEWED))
    return [
        *(
            BillingCaution(
                _("No usage file"),
                f"{each.customer} · {each} · {formatting.month(month.first)}",
                reverse("usage-import-add", query={"agreement": each.pk}),
            )
            for each in expected
            if each.pk not in covered
        ),
        *(
            BillingCaution(
                each.get_status_display(), f"{each} · {each.filename}", each.get_absolute_url()
            )
            for each in pending
        ),
    ]


BILLING_CAUTIONS.register("usage.files", missing_usage)
