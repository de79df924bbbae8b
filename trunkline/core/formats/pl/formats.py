from trunkline.core.formats.neutral import *  # noqa: F403
