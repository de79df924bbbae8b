from typing import Any

from django.core import paginator


class Paginator(paginator.Paginator):
    def page(self, number: Any) -> Any:
        if self.num_pages > 1:
            return super().page(number)
        # Given a LIMIT, PostgreSQL may read a whole table in order, hoping to meet a match early.
        everything = self.object_list[0 : None if self.count else 0]
        return paginator.Page(everything, self.validate_number(number), self)
