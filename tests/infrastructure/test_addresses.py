import pytest

from trunkline.infrastructure.addresses.matching import AddressList, StreetAddress

SERVED = {
    "jaures": ("12 avenue Jean-Jaurès", "33160", "Saint-Médard-en-Jalles"),
    "jaures bis": ("12 bis avenue Jean-Jaurès", "33160", "Saint-Médard-en-Jalles"),
    "eglise": ("2 rue de l’Église", "01000", "Bourg-en-Bresse"),
    "armistice": ("8 rue du 11 novembre", "01000", "Bourg-en-Bresse"),
    "paris": ("1 rue de Paris", "69001", "Lyon"),
    "garibaldi": ("Piazza Garibaldi 3A", "00100", "Roma"),
    "lodz": ("ul. Świętokrzyska 12/3", "90-001", "Łódź"),
    "haupt": ("Hauptstraße 5", "60314", "Frankfurt am Main"),
    "high": ("10 High Street", "E14 9ZZ", "London"),
    "twin": ("4 rue Double", "75001", "Paris"),
    "other twin": ("4 rue Double", "75002", "Paris"),
}


def match(*typed):
    served = AddressList((StreetAddress(*parts), name) for name, parts in SERVED.items())
    return served.match(StreetAddress(*typed) if typed[1:] else StreetAddress.from_line(*typed))


@pytest.mark.parametrize(
    ("typed", "entry"),
    [
        (("12 AV JEAN JAURES", "33160", "ST MEDARD EN JALLES"), "jaures"),
        (("Jaurès Jean (av.) 12", "", "st-médard-en-jalles cedex 2"), "jaures"),
        (("12bis, av. Jean Jaurès", "33160", ""), "jaures bis"),
        (("2 r de l'eglise", "1000", "Bourg en Bresse"), "eglise"),
        (("rue du 11 Novembre, n°8", "01000", ""), "armistice"),
        (("P.zza Garibaldi, 3/a", "", "ROMA (RM)"), "garibaldi"),
        (("Swietokrzyska 12/3", "90001", "Lodz"), "lodz"),
        (("Haupt Str. 5", "60314", ""), "haupt"),
        (("12 av Jean Jaurès 33160 St Médard en Jalles",), "jaures"),
        (("Roma, piazza Garibaldi 3 A",), "garibaldi"),
        (("90-001 Łódź, Świętokrzyska 12/3",), "lodz"),
        (("10 High St, London E14 9ZZ",), "high"),
        (("2, rue de l'Église, 01000 Bourg-en-Bresse, France",), "eglise"),
        (("4 rue Double", "75002", "Paris"), "other twin"),
    ],
)
def test_an_address_is_found_despite_accents_abbreviations_and_order(typed, entry):
    assert match(*typed).found == entry


@pytest.mark.parametrize(
    ("typed", "proposed"),
    [
        (("12 avenue Jaurès", "33160", ""), ("jaures", "jaures bis")),
        (("12 ter avenue Jean Jaurès", "33160", ""), ("jaures", "jaures bis")),
        (("2 place de l'Église", "01000", ""), ("eglise",)),
        (("2 rue de l'Eglize", "", "Bourg-en-Bresse"), ("eglise",)),
        (("2 rue de l'Église", "01001", "Bourg-en-Bresse"), ("eglise",)),
        (("2 rue de l'Église", "", "Bourg-en-Brese"), ("eglise",)),
        (("2 rue de l'Église", "", ""), ("eglise",)),
        (("Piazza A. Garibaldi 3", "", "Roma"), ("garibaldi",)),
        (("4 rue Double", "", "Paris"), ("twin", "other twin")),
        # Other addresses, though made of the same words.
        (("4 rue de l'Église", "01000", ""), ()),
        (("11 rue du 8 novembre", "01000", ""), ()),
        (("Świętokrzyska 3/12", "90-001", ""), ()),
        (("1 rue de Lyon", "", "Paris"), ()),
        (("", "01000", ""), ()),
    ],
)
def test_a_doubtful_one_is_only_proposed(typed, proposed):
    result = match(*typed)
    assert (result.found, result.proposed) == (None, proposed)
