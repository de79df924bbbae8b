from collections import Counter

import pytest

from tests.support.former_system import SERVICES, FormerSystem
from tests.support.importing import Sent, imported
from trunkline.orders.models import Service


@pytest.mark.slow
@pytest.mark.broad
def test_ten_thousand_services_move_in_and_the_next_run_is_right_to_the_cent(world):
    former = FormerSystem()
    imported(world, "pops", "Code;Adresse;Ville\nBOD;1 rue Essai;Bordeaux\n")
    imported(world, "customers", former.customers())
    sent = Sent(world, "services", former.workbook(), name="servizi.xlsx", skips_preview=True)
    assert (sent.problems, sent.counts) == ({}, (SERVICES, 0, 0))
    assert Service.objects.count() == SERVICES

    billed = Counter()
    for invoice in world.bill("2026-03-03 09:00"):
        billed[invoice.agreement.reference] += invoice.net * 100
    assert len(billed) == 40
    assert billed == former.owed
    assert world.bill("2026-03-04 09:00") == []
