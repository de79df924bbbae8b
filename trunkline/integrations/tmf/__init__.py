"""The TM Forum's Open APIs, version 4, as adapters over the portal's own operations."""
