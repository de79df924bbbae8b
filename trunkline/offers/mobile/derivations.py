"""What `verify` works out again: each closed period, and each contract's bundles."""

from collections.abc import Iterable

from trunkline.accounts.models import Agreement
from trunkline.billing.differences.derivations import Derivation
from trunkline.infrastructure.locking import lock
from trunkline.offers.mobile.bundles.operations import settle_bundles
from trunkline.offers.mobile.fleet.periods import rework_period
from trunkline.offers.mobile.models import BundleUse, FleetPeriod
from trunkline.usage.store import awaiting_rating


def _closed_periods() -> Iterable[int]:
    closed = FleetPeriod.objects.filter(status=FleetPeriod.Status.CLOSED)
    return closed.exclude(agreement__in=awaiting_rating()).values_list("pk", flat=True)


def _contracts_with_bundles() -> Iterable[int]:
    return set(BundleUse.objects.values_list("service__agreement", flat=True)) - awaiting_rating()


def _settle_bundles(agreement_id: int) -> None:
    agreement = Agreement.objects.get(pk=agreement_id)
    lock(agreement)
    settle_bundles(agreement)


DERIVED = {
    "mobile.periods": Derivation(_closed_periods, rework_period),
    "mobile.bundles": Derivation(_contracts_with_bundles, _settle_bundles),
}
