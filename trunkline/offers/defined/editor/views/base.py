from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import Model

from trunkline.accounts.roles import Permission
from trunkline.catalog.queries import published
from trunkline.infrastructure.locking import lock
from trunkline.offers.defined.document.faults import DocumentFault
from trunkline.offers.defined.document.yaml_text import Tree
from trunkline.offers.defined.editor.trial import DraftTrial
from trunkline.offers.defined.editor.workspace import PlacedFault, Workspace
from trunkline.offers.defined.versions.models import OfferDraft
from trunkline.offers.defined.versions.operations import save_draft
from trunkline.web.pages import Page


class AboutOffer(Page):
    permission = Permission.ADMINISTER

    @cached_property
    def workspace(self) -> Workspace:
        """A page that saves reads this only once it holds the lock."""
        return Workspace.of(self.kwargs["key"])

    def edited(self) -> Model | None:
        """The first version if there is one, since a draft comes and goes."""
        key = self.kwargs["key"]
        return published(key).last() or OfferDraft.objects.filter(key=key).first()

    def take_lock(self) -> None:
        if record := self.edited():
            lock(record)

    def store(self, tree: Tree) -> None:
        """Saving a published offer unchanged begins no draft."""
        # As texts, since the order of questions counts.
        if str(tree) != str(self.workspace.tree):
            save_draft(actor=self.user, tree=tree | {"key": self.workspace.key})

    def placed(
        self, faults: Iterable[DocumentFault], tree: Tree | None = None
    ) -> list[PlacedFault]:
        return [self.workspace.placed(fault, tree) for fault in faults]

    def trial_context(self, trial: DraftTrial, tree: Tree | None = None) -> dict[str, Any]:
        currency = trial.definition.document.currency if trial.definition else ""
        faults = self.placed(trial.faults, tree)
        return {
            "offer": self.workspace,
            "trial": trial,
            "trial_faults": faults,
            "currency": currency,
        }
