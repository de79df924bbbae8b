from collections.abc import Iterable

from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.accounts.access import SYSTEM
from trunkline.accounts.models import Provider
from trunkline.activity.events import without_celery
from trunkline.billing.models import Document, RunStep
from trunkline.billing.runs.operations import start_billing, work_through
from trunkline.billing.runs.previews import SetAside, cautions_for, whole_preview


class Command(BaseCommand):
    help = "Bill all that is owed for closed periods. Fails if an account had to be set aside."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--provider", metavar="PREFIX", help="Only this provider.")
        mode = parser.add_mutually_exclusive_group()
        mode.add_argument("--preview", action="store_true", help="Show it, and issue nothing.")
        mode.add_argument("--no-wait", action="store_true", help="Leave the run to the workers.")

    def handle(
        self, *args: object, provider: str | None, preview: bool, no_wait: bool, **options: object
    ) -> None:
        providers = Provider.objects.filter(**{"code__iexact": provider} if provider else {})
        if provider and not providers:
            known = ", ".join(Provider.objects.values_list("code", flat=True)) or "none"
            raise CommandError(f"No provider has the prefix {provider!r}. There are: {known}.")
        act = self._preview if preview else self._start if no_wait else self._run
        for caution in (caution for each in providers for caution in cautions_for(each)):
            self.stderr.write(f"{caution.title}: {caution.text}")
        if set_aside := sum(act(each) for each in providers):
            raise CommandError(f"Accounts set aside: {set_aside}. The others are not affected.")

    def _preview(self, provider: Provider) -> int:
        return sum(
            self._report((draft.document for draft in page.drafts), page.set_aside)
            for page in whole_preview(actor=SYSTEM, provider=provider)
        )

    def _start(self, provider: Provider) -> int:
        run = start_billing(actor=SYSTEM, provider=provider)
        self.stdout.write(f"{provider}: run {run.pk} has started.")
        return 0

    def _run(self, provider: Provider) -> int:
        with without_celery():
            run = start_billing(actor=SYSTEM, provider=provider)
        accounts = run.steps.count()
        for done, _step in enumerate(work_through(run), 1):
            if self.stderr.isatty():
                self.stderr.write(f"{done}/{accounts}", style_func=str, ending="\r")
        self.stdout.write(f"{provider}: accounts {accounts}, documents {run.documents.count()}.")
        return self._report(run.documents.order_by("pk").iterator(), list(run.set_aside))

    def _report(
        self, documents: Iterable[Document], set_aside: list[SetAside] | list[RunStep]
    ) -> int:
        for each in documents:
            name = each.reference or each.get_kind_display()
            self.stdout.write(f"  {name:<22} {each.total:>14} {each.currency}  {each.buyer.name}")
        for problem in set_aside:
            self.stderr.write(f"  {problem.account} is set aside. {problem.reason}")
        return len(set_aside)
