from trunkline.activity.actions import ActionSet

SERVICE_ACTIONS = ActionSet("service")
