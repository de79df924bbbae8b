from django.urls import URLResolver, get_resolver


def routes(resolver=None, namespace=""):
    """Each URL's name and view function."""
    for route in (resolver or get_resolver()).url_patterns:
        if isinstance(route, URLResolver):
            yield from routes(route, f"{route.namespace}:" if route.namespace else namespace)
        else:
            yield f"{namespace}{route.name}", route.callback


def listing_viewsets():
    """But for jobs, which vanish when done and so have no changes to follow."""
    return {
        name: view.cls
        for name, view in routes()
        if getattr(view, "actions", {}).get("get") == "list" and name != "api:job-list"
    }
