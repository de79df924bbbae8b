"""Answers that are files, for `extend_schema(responses=...)`."""

from drf_spectacular.types import OpenApiTypes

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV = "text/csv"


def file_of(*media_types: str) -> dict[tuple[int, str], OpenApiTypes]:
    return {(200, media_type): OpenApiTypes.BINARY for media_type in media_types}
