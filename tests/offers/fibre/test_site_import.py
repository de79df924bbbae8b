import pytest

from tests.support.importing import Sent, imported
from tests.support.workbooks import xlsx
from trunkline.offers.fibre.models import EligibleSite, Pop

CLEAN = "code,address,postcode,city,zone\nB1,2 rue de l’Œuvre,01000,Bourg-lès-Prés,zone_0\n"
FRENCH = (
    "Sites éligibles;;;;\r\n\r\nRéférence;ADRESSE;Code postal;Commune;Zone\r\n;;;;\r\n"
    "B1; 2 rue de l’Œuvre ;1000;Bourg-lès-Prés;Zone Forfaitaire 0\r\n"
)
ROWS = [
    [],
    [None, "Code", "Adresse", "CP", "Ville", "Zone"],
    [None, "B1", "2 rue de l’Œuvre", 1000, "Bourg-lès-Prés", 0],
]


@pytest.mark.parametrize(
    "content",
    [CLEAN.encode(), FRENCH.encode("cp1252"), FRENCH.encode("mac-roman"), xlsx({"Sites": ROWS})],
    ids=["utf-8", "windows", "mac", "xlsx"],
)
def test_a_list_reads_the_same_however_it_was_saved(world, content):
    imported(world, "eligible_sites", content, by=world.staff)
    site = EligibleSite.objects.values_list("code", "address", "postcode", "city", "zone").get()
    assert site == ("B1", "2 rue de l’Œuvre", "01000", "Bourg-lès-Prés", "zone_0")


def test_every_fault_is_named_and_nothing_is_imported(world):
    sent = Sent(world, "eligible_sites", CLEAN + "B2,Rue A,12,Agen,zone 4\n\nb1,Rue B,47000,,0\n")
    assert set(sent.problems) == {(3, "postcode"), (3, "zone"), (5, "city"), (5, "code")}
    assert not EligibleSite.objects.exists()


def test_a_pop_can_be_withdrawn_from_a_file(world):
    imported(world, "pops", "POP;Adresse;Ville;Actif\nPAU;1 rue A;Pau;non\n")
    assert Pop.objects.values_list("code", "is_active").get() == ("PAU", False)
