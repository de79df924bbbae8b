from django.core.management import BaseCommand, CommandError, CommandParser

from trunkline.infrastructure.encryption.rotation import require_keys
from trunkline.portal import broker, workers
from trunkline.portal.monitoring.pulses import PARTS


class Command(BaseCommand):
    help = "Start Celery: a worker for each queue, and beat. Ctrl-C stops them all."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("parts", nargs="*", help=f"Only these of {', '.join(PARTS)}.")
        parser.add_argument("--processes", type=int, default=2, help="For each queue.")

    def handle(self, *args: object, parts: list[str], processes: int, **options: object) -> None:
        if unknown := set(parts) - set(PARTS):
            raise CommandError(f"{min(unknown)} is not one of {', '.join(PARTS)}.")
        if processes < 1:
            raise CommandError("--processes must be at least 1.")
        require_keys()
        broker.prepare()
        workers.work(list(dict.fromkeys(parts)) or PARTS, processes)
