from tests.portal.access.terms import ADMIN, NOBODY, PUBLIC, Access
from trunkline.activity.models import Job


def rules(world, things):
    job = (Job.objects.latest("due_at").pk,)
    return {
        "readyz": Access(PUBLIC),
        "metrics": Access(NOBODY),
        **dict.fromkeys(["job-list", "api:job-list"], Access(ADMIN)),
        **dict.fromkeys(["job-retry-all", "api:job-retry-all"], Access(ADMIN)),
        **dict.fromkeys(["job-retry", "api:job-detail", "api:job-retry"], Access(ADMIN, job)),
    }
