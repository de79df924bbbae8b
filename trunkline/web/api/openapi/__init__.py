"""The OpenAPI schema: drf-spectacular, told what our endpoints really take and give."""
