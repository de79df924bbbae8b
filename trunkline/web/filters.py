from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _


class SearchFilterSet(django_filters.FilterSet):
    """Filters shared by a list page and its API endpoint. `q` finds each word in some field."""

    search_in: tuple[str, ...] = ()

    q = django_filters.CharFilter(label=_("Search"), method="search", max_length=200)

    def search(self, queryset: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        for word in text.split()[:10]:
            queryset = queryset.filter(self.matching(word))
        return queryset

    def matching(self, word: str) -> Q:
        return Q(*(self.containing(path, word) for path in self.search_in), _connector=Q.OR)

    def containing(self, path: str, word: str) -> Q:
        return Q(**{f"{path}__icontains": word})
