from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection
from django.urls import reverse

from trunkline.accounts.models import User
from trunkline.accounts.operations.users import setup_key
from trunkline.infrastructure.encryption.rotation import require_keys
from trunkline.portal import broker, supervisor
from trunkline.portal.demo.cast import sign_in_sheet

LOOPBACK = "127.0.0.1"


class Command(BaseCommand):
    help = "Start the web server, the Celery workers and beat. Ctrl-C stops them all."
    requires_system_checks = ()
    has_workers = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default=LOOPBACK, help="0.0.0.0 for every interface.")
        parser.add_argument("--processes", type=int, default=2, help="Of the web server.")

    def handle(
        self, *args: object, host: str, port: int, processes: int, **options: object
    ) -> None:
        if processes < 1:
            raise CommandError("--processes must be at least 1.")
        if settings.DEMO and host != LOOPBACK:
            raise CommandError("A demo's passwords are public, so it serves on loopback only.")
        supervisor.require_free(host, port)
        require_keys()
        broker.prepare()
        url = supervisor.site_url(host, port)
        lines = [f"Trunkline is at {url}/"]
        if settings.DEMO:
            lines += [*sign_in_sheet(), f"For other commands, set TRUNKLINE_HOME={settings.HOME}"]
        elif not User.objects.exists():
            lines.append(f"Create the first admin at {url}{reverse('setup')}?key={setup_key()}")
        if settings.MAIL_TRANSPORT.endswith("FolderBackend"):
            lines.append(f"Mail is written to {settings.EMAIL_FILE_PATH}")
        connection.close()

        def announce() -> None:
            self.stdout.write("\n".join([*lines, "Ctrl-C stops it."]))
            self.stdout.flush()

        supervisor.supervise(
            host, port, announce, processes=processes, has_workers=self.has_workers
        )
