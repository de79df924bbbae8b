from django.core.management import BaseCommand, CommandError

from trunkline.billing.verifying.operations import verify_books


class Command(BaseCommand):
    help = "Check the books, and fail with what is wrong."
    requires_system_checks = ()

    def handle(self, *args: object, **options: object) -> None:
        verification = verify_books()
        for fault in verification.faults:
            self.stdout.write(str(fault))
        if verification.faults:
            raise CommandError(f"Faults in the books: {len(verification.faults)}.")
        self.stdout.write(f"The books are in order. Documents checked: {verification.documents}.")
