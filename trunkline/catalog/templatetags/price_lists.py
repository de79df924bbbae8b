from django import template

from trunkline.catalog.queries import in_force_for

register = template.Library()
register.filter("lists_in_force", in_force_for)
