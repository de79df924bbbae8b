from trunkline.accounts.roles import Permission
from trunkline.activity.transitions import Transition
from trunkline.orders.ordering.places import site_paths
from trunkline.orders.projects.models import Project, ProjectRow
from trunkline.orders.purchasing.rules import is_colleague

_Status = Project.Status


def _has_free_rows(project: Project) -> bool:
    return project.rows.filter(ProjectRow.IS_FREE).exists()


def _can_be_changed(project: Project) -> bool:
    return project.agreement.is_in_force and _has_free_rows(project)


CHANGE = Transition(Permission.ORDER, Project.AT_REST, when=_can_be_changed)
KEEP = CHANGE.only(lambda project: not project.holds_prices)
PRICE_AGAIN = CHANGE
ORDER = CHANGE
SAVE_SITES = Transition(
    Permission.KEEP_SITES, Project.AT_REST, when=lambda project: bool(site_paths(project.product))
)
APPROVE = Transition(
    Permission.ORDER,
    (_Status.UNAPPROVED,),
    by=lambda actor, project: is_colleague(
        actor, project.ordered_by_id if project.status == _Status.UNAPPROVED else None
    ),
)
WITHDRAW = Transition(Permission.ORDER, (_Status.UNAPPROVED,))
DISCARD = Transition(
    Permission.ORDER,
    (_Status.PRICING, _Status.DRAFT, _Status.QUOTED),
    _Status.DISCARDED,
    when=lambda project: not project.orders.exclude(placed_at=None).exists(),
)
