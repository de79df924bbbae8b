from trunkline.activity.actions import ActionSet
from trunkline.orders.corrections.actions import SERVICE_CORRECTIONS
from trunkline.orders.details.actions import EDIT_SERVICE

SERVICE_ACTIONS = ActionSet("service", EDIT_SERVICE, *SERVICE_CORRECTIONS)
