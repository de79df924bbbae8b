import pytest
from django.db import DataError, NotSupportedError

from trunkline.accounts.models import Customer, User

pytestmark = pytest.mark.both_databases


def test_either_database_refuses_a_text_that_is_too_long(db):
    with pytest.raises(DataError):
        Customer.objects.create(name="x" * 1000)


def test_neither_database_locks_across_an_outer_join(db):
    people = User.objects.select_related("customer")
    assert list(people.select_for_update(of=["self"])) == []
    with pytest.raises(NotSupportedError):
        list(people.select_for_update())
