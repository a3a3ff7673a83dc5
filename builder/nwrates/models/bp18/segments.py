"""The segments of the transmission system, from which input columns and sheets' lines follow."""

from dataclasses import dataclass

GENERATION_INTEGRATION = "generation_integration"
NETWORK = "network"
SOUTHERN_INTERTIE = "southern_intertie"
EASTERN_INTERTIE = "eastern_intertie"
UTILITY_DELIVERY = "utility_delivery"
DSI_DELIVERY = "dsi_delivery"
ANCILLARY_SERVICES = "ancillary_services"
SPARE_SEGMENT = "spare_segment"


@dataclass(frozen=True)
class Segment:
    """A segment. One that the study lacks has entered sales and one monthly rate, on Table 9."""

    key: str  # starts the names of its input columns, and is the name of an added segment's rate
    title: str
    position_on_table_2: int | None = None  # for the study's, which that table orders differently

    @property
    def is_added(self) -> bool:
        return self.position_on_table_2 is None

    @property
    def label(self) -> str:
        """Return the title for a sheet, which shows the spare segment's name from Settings."""
        return "{" + self.title + "}" if self.key == SPARE_SEGMENT else self.title

    @property
    def sales_name(self) -> str:
        """Return an added segment's row in annual_figures.csv."""
        return f"{self.key}_sales_mw"


# In the order of Table 1. A new segment needs only a line at the end, with its key and title.
_DECLARED = (
    Segment(GENERATION_INTEGRATION, "Generation Integration", 1),
    Segment(NETWORK, "Network", 2),
    Segment(SOUTHERN_INTERTIE, "Southern Intertie", 5),
    Segment(EASTERN_INTERTIE, "Eastern Intertie", 6),
    Segment(UTILITY_DELIVERY, "Utility Delivery", 3),
    Segment(DSI_DELIVERY, "Industry (DSI) Delivery", 4),
    Segment(ANCILLARY_SERVICES, "Ancillary Services", 7),
    Segment(SPARE_SEGMENT, "Spare segment"),
)

SEGMENTS = {segment.key: segment for segment in _DECLARED}
ADDED_SEGMENTS = tuple(segment for segment in _DECLARED if segment.is_added)
SEGMENTS_ON_TABLE_2 = tuple(
    sorted(_DECLARED, key=lambda segment: (segment.is_added, segment.position_on_table_2 or 0))
)
