from django import template

from trunkline.billing.documents.grouping import groups_of
from trunkline.billing.drafting.master_data import address_for_missing_tax_rule, gaps_of
from trunkline.billing.last_days import count_outliving

register = template.Library()


register.filter("line_groups", groups_of)
register.filter("invoicing_gaps", gaps_of)
register.filter("address_for_missing_tax_rule", address_for_missing_tax_rule)
register.filter("services_outliving", count_outliving)
