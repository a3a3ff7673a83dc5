"""Units and conversions that the models share."""

from nwrates.sheets.expressions import Constant
from nwrates.sheets.units import Unit

KW_PER_MW = Constant(1000)

USD = Unit("$")
MW = Unit("MW")
USD_PER_KW_YEAR = Unit("$/kW-year", 2, prefix="$")
