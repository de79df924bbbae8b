"""What all endpoints share: JSON, errors, paging, idempotency and forms as request bodies."""
