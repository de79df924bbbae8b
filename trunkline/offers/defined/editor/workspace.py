"""An offer as the editor has it: its draft or, until something is changed, its latest version."""

from dataclasses import dataclass
from functools import cached_property

from django.http import Http404
from django.urls import reverse

from trunkline.offers.defined.checking.review import DocumentReview
from trunkline.offers.defined.document.faults import DocumentFault, Place
from trunkline.offers.defined.document.fields import LONGEST_NAME, name_fault
from trunkline.offers.defined.document.yaml_text import DocumentText, Tree, read_yaml
from trunkline.offers.defined.editor import parts
from trunkline.offers.defined.editor.parts import kind_at, part_holding, trail_to
from trunkline.offers.defined.editor.trees import as_text
from trunkline.offers.defined.versions.catalogue import PublishedVersion, read_catalogue
from trunkline.offers.defined.versions.models import OfferDraft
from trunkline.offers.defined.versions.queries import review_here, text_of, versions_of

# In an address, the place of a part that is to be added. No name has a hyphen.
NEW = "add-new"


@dataclass(frozen=True)
class PlacedFault:
    """A fault with the way to its form. `marked` is its formula before, at and after it."""

    fault: DocumentFault
    part: Place
    field: str
    where: str
    url: str
    marked: tuple[str, str, str] | None


@dataclass(frozen=True)
class Workspace:
    key: str
    draft: OfferDraft | None
    versions: list[PublishedVersion]

    @classmethod
    def of(cls, key: str) -> "Workspace":
        found = cls(key, OfferDraft.objects.filter(key=key).first(), versions_of(key))
        if not (found.draft or found.versions):
            raise Http404
        return found

    @classmethod
    def all(cls) -> list["Workspace"]:
        drafts = {draft.key: draft for draft in OfferDraft.objects.all()}
        published = read_catalogue().by_offer
        return [cls(k, drafts.get(k), published.get(k, [])) for k in sorted({*drafts, *published})]

    @cached_property
    def text(self) -> str:
        return self.draft.text if self.draft else text_of(self.versions[-1])

    @cached_property
    def document(self) -> DocumentText:
        return read_yaml(self.text)

    @property
    def tree(self) -> Tree:
        return self.document.tree

    @property
    def name(self) -> str:
        return as_text(self.tree.get("name")) or self.key

    @cached_property
    def quick_review(self) -> DocumentReview:
        return review_here(self.document, is_quick=True)

    def url(self, page: str = "") -> str:
        return reverse("-".join(filter(None, ["own-offer-draft", page])), args=[self.key])

    def part_url(self, place: Place, page: str = "part") -> str:
        """A part whose name no address can hold is mended in the text."""
        if not _is_addressable(place):
            return self.url("text")
        return reverse(f"own-offer-draft-{page}", args=[self.key, "/".join(map(str, place))])

    def outline_url(self, place: Place) -> str:
        """The page that lists this part."""
        if place[:1] == ("examples",):
            return self.url("examples")
        if place[:1] == ("products",) and place[1:] and _is_addressable(place[:2]):
            return reverse("own-offer-draft-product", args=[self.key, place[1]])
        return self.url()

    def placed(self, fault: DocumentFault, tree: Tree | None = None) -> PlacedFault:
        tree = self.tree if tree is None else tree
        part, field = part_holding(fault.place)
        kind, trail, marked = kind_at(part), trail_to(tree, part), None
        controls = {control.name: control for control in kind.controls} if kind else {}
        url = self.part_url(part) if kind else self.url("text")
        if kind and field in controls:
            trail.append(str(controls[field].label))
            formula = as_text(controls[field].stored(kind.spot(tree, part)))
            if fault.columns:
                start, end = fault.columns
                marked = formula[:start], formula[start:end] or " ", formula[end:]
        elif below := kind_at((*fault.place, NEW)):
            url, trail = self.part_url((*fault.place, NEW)), [*trail, str(below.title)]
        elif kind is None or (field and kind is not parts.TABLE):
            url, trail = self.url("text"), [*trail, field or fault.path]
        if kind is parts.TABLE and isinstance(row := fault.place[-1], int) and field == "rows":
            trail[-1] = parts.row_title(row + 1)
        return PlacedFault(fault, part, field, " › ".join(filter(None, trail)), url, marked)


def _is_addressable(place: Place) -> bool:
    return not any(isinstance(s, str) and s != NEW and name_fault(s, LONGEST_NAME) for s in place)


def place_in(address: str) -> Place:
    """Raises Http404 unless it is the place of a part, or of a new one."""
    steps = address.split("/")
    place = tuple(int(s) if s.isascii() and s.isdecimal() and len(s) < 6 else s for s in steps)
    if not _is_addressable(place) or NEW in place[:-1] or not kind_of(place):
        raise Http404
    return place


def kind_of(place: Place) -> parts.PartKind | None:
    return kind_at(place) or (kind_at((*place[:-1], 0)) if place[-1] == NEW else None)
