"""The keys under which orders and services are stored."""

OFFER_KEY = "leased_lines"

POINT_TO_POINT = "leased_lines.point_to_point"
TEMPORARY = "leased_lines.temporary"
MULTIPOINT = "leased_lines.multipoint"
NETWORK = "leased_lines.network"
PROTECTION = "leased_lines.protection"

MULTIPOINT_SITE = "leased_lines.multipoint_site"
NETWORK_SITE = "leased_lines.network_site"
NETWORK_FLOW = "leased_lines.network_flow"

MULTIPOINT_EXTENSION = "leased_lines.multipoint_extension"
NETWORK_EXTENSION = "leased_lines.network_extension"
TAKEOVER = "leased_lines.takeover"

PLANTS = (POINT_TO_POINT, TEMPORARY, MULTIPOINT, NETWORK)
PARTS = (PROTECTION, MULTIPOINT_SITE, NETWORK_SITE, NETWORK_FLOW)
