from trunkline.activity.actions import ActionSet

DOCUMENT_ACTIONS = ActionSet("document")
