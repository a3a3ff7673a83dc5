"""What the inputs of every bill come to, once they are read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from nwrates.inputs.folder import InputFolder
from nwrates.models.shared.billing.period import BillingPeriod
from nwrates.models.shared.billing.rate_sets import RateSets
from nwrates.models.shared.input_tables import TableRow

T = TypeVar("T", bound=TableRow)
RowsByKind: TypeAlias = Mapping[type[TableRow], list[Any]]


@dataclass(frozen=True)
class BillingCase:
    folder: InputFolder
    period: BillingPeriod
    rate_sets: RateSets
    lists: RowsByKind

    @property
    def is_blank(self) -> bool:
        return self.folder.is_blank

    def rows(self, kind: type[T]) -> list[T]:
        return self.lists[kind]
