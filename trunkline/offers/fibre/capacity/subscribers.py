from django.utils.translation import gettext_lazy as _

from trunkline.activity.events import subscribe
from trunkline.offers.fibre.models import Booking
from trunkline.orders.models import Service
from trunkline.orders.services.agreement_end import ServicesEndedWithAgreement


@subscribe(
    ServicesEndedWithAgreement, _("Check whether the agreement ends"), name="fibre.free_capacity"
)
def free_capacity(event: ServicesEndedWithAgreement) -> None:
    """No order ended these lines, so none has settled what they held."""
    ended = {"line__agreement": event.agreement_id, "line__status": Service.Status.ENDED}
    Booking.objects.filter(**ended).delete()
