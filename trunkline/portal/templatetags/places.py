from django import template

from trunkline.portal.navigation import tabs_at

register = template.Library()


@register.inclusion_tag("portal/_tabs.html", takes_context=True)
def tabs_here(context: template.RequestContext) -> dict[str, object]:
    return {"tabs": tabs_at(context.request), "here": context.request.path}
