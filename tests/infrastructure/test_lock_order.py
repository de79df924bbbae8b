import pytest
from django.db import transaction

from trunkline.infrastructure.locking import lock


def in_one_operation(*records):
    def operation():
        for record in records:
            lock(record)

    operation.__module__ = "trunkline.somewhere"
    transaction.atomic(operation)()


def test_every_test_watches_the_order_of_locks(world):
    service = world.service()
    in_one_operation(service.agreement, service, service.agreement)
    with pytest.raises(AssertionError, match="Agreement is locked after orders"):
        in_one_operation(service, service.agreement)
