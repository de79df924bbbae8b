"""The editor's forms, as a browser sends them."""

import io

import pytest
from lxml import html

from tests.support.own_offers import RACK, SMALLEST, masts, starter
from trunkline.offers.defined.document.offer import document_of
from trunkline.offers.defined.document.yaml_text import read_yaml, write_yaml
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.starters import starter_keys
from trunkline.offers.defined.versions.models import OfferDraft, OfferVersion
from trunkline.offers.defined.versions.operations import save_draft

RENT = "products/mast/lines/rent"


class Editor:
    def __init__(self, world, tree):
        self.browser, self.key = world.browser(world.admin), tree["key"]
        save_draft(actor=world.admin, tree=tree)

    def get(self, page):
        return self.browser.get(f"/own-offers/edit/{self.key}/{page}/".replace("//", "/"))

    def values(self, page):
        """What its main form would send."""
        forms = html.fromstring(self.get(page).text).xpath("//main//form[@method='post']")
        values = {}
        for name, value in forms[-1].form_values():
            values.setdefault(name, []).append(value.removeprefix("\n"))
        return values

    def send(self, page, values=None, **typed):
        url = f"/own-offers/edit/{self.key}/{page}/"
        return self.browser.post(url, (self.values(page) if values is None else values) | typed)

    def save(self, part, **typed):
        return self.send(f"parts/{part}", **typed)

    @property
    def tree(self):
        return read_yaml(OfferDraft.objects.get(key=self.key).text).tree

    @property
    def mast(self):
        return self.tree["products"]["mast"]


@pytest.fixture
def editor(world):
    return Editor(world, masts())


@pytest.mark.parametrize("key", starter_keys())
def test_saving_each_form_as_it_opens_changes_nothing(world, key):
    tree = starter(key)
    editor = Editor(world, tree)
    for kind in parts.PARTS:
        for place in list(kind.places_in(tree))[:2]:
            assert editor.save("/".join(map(str, place))).status_code == 302, place
    assert document_of(editor.tree) == document_of(tree)


def test_every_kind_of_part_can_be_added_to_an_empty_product(editor):
    places = ["hours/add-new", "tables/add-new", "products/add-new"]
    places += [f"products/mast/{kind.steps[-1]}" for kind in parts.CLAUSES]
    listed = ("questions", "forbidden", "values", "lines", "changes", "meters")
    places += [f"products/mast/{name}/add-new" for name in listed]
    for place in places:
        assert editor.get(f"parts/{place}").status_code == 200, place
        assert editor.send("trial", {}, try_part=place, try_edited="1").status_code == 200, place


@pytest.mark.parametrize(
    ("part", "typed", "field", "formula"),
    [
        (
            RENT,
            "clause=per_unit;quantity=height;price=2.50;included=10;multiple=5;least=20",
            "amount",
            "max(round_up(beyond(height, 10), 5) * 2.50, 20)",
        ),
        (RENT, "clause=flat;price=90;rise=2", "amount", "90 * power(1 + 2%, service_year - 1)"),
        (
            "products/mast/term",
            "clause=rest;percent=75",
            "exit_fee",
            "75% * monthly_fee * months_left",
        ),
        (
            "products/mast/cancellation",
            "clause=accepted;rate=80;rate_in= * 1",
            "fee",
            "if(is_accepted, 80, 0)",
        ),
    ],
)
def test_a_common_clause_writes_its_formula(editor, part, typed, field, formula):
    blanks = dict(f"{field}__{each}".split("=") for each in typed.split(";"))
    assert editor.save(part, **blanks).status_code == 302
    stored = editor.tree
    for step in part.split("/"):
        stored = stored[step]
    assert stored[field] == formula


def test_a_clause_names_the_blank_that_it_lacks(editor):
    refused = editor.save(RENT, amount__clause="per_unit", amount__price="a lot")
    assert refused.context["form"].errors == {"amount__price": ["This is not a number."]}
    assert editor.mast["lines"]["rent"]["amount"] == "height * 2.50"


def test_a_mistake_is_saved_and_marked_but_not_published(editor):
    saved = editor.save(RENT, amount="2 * hieght")
    assert saved.url.endswith(f"/parts/{RENT}/")
    page = editor.get(f"parts/{RENT}").text
    assert "2 * <mark>hieght</mark>" in page
    assert "Did you mean “height”?" in page
    assert "Did you mean “height”?" in editor.send("publish").text
    assert not OfferVersion.objects.exists()


def test_the_panel_prices_what_is_typed_before_it_is_saved(editor):
    values = editor.values(f"parts/{RENT}") | {"amount": "height * 3", "answers.height": "20"}
    shown = editor.send("trial", values, try_part=RENT, try_edited="1", try_of="mast")
    assert 'data-total="monthly">£60.00' in shown.text
    assert editor.mast["lines"]["rent"]["amount"] == "height * 2.50"


def test_a_kept_example_guards_the_next_change(editor):
    for _twice in range(2):
        editor.send("trial", {"answers.height": "20"}, try_of="mast", keep="1")
    (example,) = editor.tree["examples"]
    assert example["expect"] == {"one_off": "0.00", "monthly": "50.00"}
    assert "Passes" in editor.get("examples").text
    editor.save(RENT, amount="height * 3")
    assert "Fails" in editor.get("examples").text
    editor.send("publish")
    assert not OfferVersion.objects.exists()


ROWS = [["up to 30", "1250.50"], ["over 30", "-"]]


@pytest.mark.parametrize(
    "content",
    [
        b"Height,Rent\nup to 30,1250.50\nover 30,-\n",
        'Our rents\r\n\r\nHeight;Rent\r\nup to 30;"1.250,50"\r\nover 30;-\r\n'.encode("cp1252"),
        "Height\tRent\nup to 30\t£1,250.50\nover 30\t-\n".encode("utf-16"),
    ],
)
def test_a_table_comes_from_a_file_as_people_save_it(editor, content):
    file = io.BytesIO(content)
    file.name = "rents.csv"
    editor.save("tables/add-new", title="Rents", file=file)
    assert editor.tree["tables"]["rents"]["rows"] == ROWS


@pytest.mark.parametrize(
    ("cells", "field", "message"),
    [
        ("Height\tRent\n1\t1.250", "decimal_mark", "Row 1"),
        ("Height\tRent\n1\t€12.50", "rows", "the offer is in GBP"),
        ("Height\t\tRent\n1\t2\t3", "rows", "Column 2 has no heading."),
        ("Height\tRent\tRent\n1\t2\t3", "rows", "“Rent” stands here twice."),
    ],
)
def test_cells_that_cannot_be_trusted_are_refused(editor, cells, field, message):
    refused = editor.save("tables/add-new", title="Rents", rows=cells)
    assert message in refused.context["form"].errors[field][0]
    assert "tables" not in editor.tree


def test_two_admins_do_not_overwrite_each_other(editor):
    opened = editor.values(f"parts/{RENT}")
    editor.save(RENT, amount="height * 3")
    assert editor.send(f"parts/{RENT}", opened, amount="height * 4").status_code != 302
    assert editor.mast["lines"]["rent"]["amount"] == "height * 3"


def test_only_the_draft_that_was_looked_at_is_published(editor):
    looked_at = editor.values("publish")
    editor.save(RENT, amount="height * 3")
    assert "The draft has changed meanwhile." in editor.send("publish", looked_at).text
    assert editor.send("publish").status_code == 302
    assert "height * 3" in OfferVersion.objects.get().text
    assert not OfferDraft.objects.exists()


def test_parts_are_moved_and_removed(editor):
    editor.save("products/mast/questions/add-new", label="Lit at night", type="flag")
    editor.send("move/products/mast/questions/lit_at_night", {})
    assert list(editor.mast["questions"]) == ["lit_at_night", "height"]
    editor.send("remove/products/mast/questions/lit_at_night")
    assert list(editor.mast["questions"]) == ["height"]


@pytest.mark.parametrize(
    "junk", ["text", ["a", ["b"]], {"a": "b"}, {"A b": {"name": ["c"], "lines": "d", "rows": "e"}}]
)
def test_a_draft_of_any_shape_opens(world, junk):
    for name in ("products", "tables", "examples", "hours", "languages", "name"):
        editor = Editor(world, masts() | {name: junk})
        for page in ("", "examples", "text", "history", "publish", "parts/about"):
            assert editor.get(page).status_code == 200, (name, page)


def test_before_publishing_one_sees_what_changes_for_running_services(world, own):
    own.sell("colocation")
    rack = own.service("colocation.rack", RACK)
    tree = starter("colocation") | {"examples": []}
    tree["tables"]["sizes"]["rows"][1][2] = "600.00"
    world.at("2026-06-01 09:00")
    page = Editor(world, tree | {"examples": starter("colocation")["examples"]}).get("publish").text
    assert "Examples that pass: 1 of 2." in page
    save_draft(actor=world.admin, tree=tree)
    # 600.00 and 2 kW at 61.75.
    assert 'data-total="with_version">€672.00' in page
    assert 'data-total="anew">€723.50' in page
    api = world.api(world.admin)
    preview = api.post("/api/v1/own-offers/colocation/preview/", {}).json()
    change = {"what": "Racks › full, a month", "before": "548.50", "after": "600.00"}
    assert change in preview["changes"]
    (effect,) = preview["running_services"]["affected"]
    assert (effect["service"], effect["if_ordered_anew"]) == (rack.reference, "723.50")
    history = api.get("/api/v1/own-offers/colocation/history/").json()
    (begun,) = (event for event in history if event["sentence"] == "A draft is begun.")
    assert (begun["author"], begun["changes"]) == ("Admin", [change])


def test_the_working_names_a_choice_by_its_label(world):
    panel = Editor(world, starter("colocation")).get("products/rack").text
    assert "Racks (a month) for Half rack (Size): 329.90." in panel


def test_an_offer_begins_as_a_starter_a_copy_or_a_file(world):
    browser = world.browser(world.admin)
    place = {"country": "FR", "time_zone": "Europe/Paris", "currency": "EUR"}
    browser.post("/own-offers/new/?starter=colocation", {"name": "Baies", **place})
    browser.post("/own-offers/new/?copy=baies", {"name": "Baies", **place})
    copy = read_yaml(OfferDraft.objects.get(key="baies_2").text).tree
    assert (copy["country"], "subdivision" in copy) == ("FR", False)
    assert copy["products"] == starter("colocation")["products"]

    def upload(text, then):
        file = io.BytesIO(text.encode())
        file.name = "offer.yaml"
        return browser.post("/own-offers/import/", {"file": file, "then": then})

    assert "Line 14" in upload(SMALLEST.replace("height *", "hieght *"), "publish").text
    upload(SMALLEST, "check")
    assert not OfferDraft.objects.filter(key="masts").exists()
    upload(write_yaml(masts()), "publish")
    assert OfferVersion.objects.get().price_list.offer_key == "masts"


@pytest.mark.parametrize(("product", "page"), [("mast", "products/mast/"), ("gone", "")])
def test_a_table_that_is_added_from_a_product_leads_back_to_it(editor, product, page):
    assert "tables/add-new/?product=mast" in editor.get("products/mast").text
    typed = editor.values("parts/tables/add-new") | {"title": "Rents"}
    typed["rows"] = "Height\tRent\nup to 30\t100\nover 30\t150"
    url = f"/own-offers/edit/masts/parts/tables/add-new/?product={product}"
    assert editor.browser.post(url, typed).url == f"/own-offers/edit/masts/{page}"
