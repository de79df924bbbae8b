from trunkline.web.formats.neutral import *  # noqa: F403
