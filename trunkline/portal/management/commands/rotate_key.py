from django.core.management import BaseCommand, CommandParser

from trunkline.infrastructure.encryption.rotation import count_unreadable, rotate_key
from trunkline.portal.installation import setup_lock


class Command(BaseCommand):
    help = "Encrypt every stored secret afresh: with the key in the environment, or a new one."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--give-up-unreadable",
            action="store_true",
            help="Go on without those whose key is lost.",
        )

    def handle(self, *args: object, give_up_unreadable: bool, **options: object) -> None:
        with setup_lock():
            unreadable = count_unreadable()
            count = rotate_key(give_up_unreadable=give_up_unreadable)
        self.stdout.write(f"{count} secrets are encrypted with the present key.")
        if unreadable:
            self.stdout.write(
                f"{unreadable} were given up. Reset the sign-in of those users, "
                "and replace the signing secret of those webhooks."
            )
