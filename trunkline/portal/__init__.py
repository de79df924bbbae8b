"""Settings, root URLs, the Celery app, the command line, dashboards, search and the demo."""
