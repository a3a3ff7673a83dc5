"""The groups of the transmission bill."""

from nwrates.models.shared.billing.bill_lines import BillPlan

# In the bill's order, by their keys on Results.
GROUPS = {
    "point_to_point": "Point-to-point",
    "network_integration": "Network integration",
    "fpt": "FPT",
    "ir": "IR",
    "facilities": "Facilities",
    "eastern_intertie": "Eastern Intertie",
    "scd": "SCD",
    "gsr": "Reactive supply",
    "reserves": "Reserves",
    "energy_imbalance": "Energy imbalance",
    "generation_imbalance": "Generation imbalance",
    "delivery": "Delivery",
    "penalties": "Penalties",
    "other": "Other",
}

PLAN = BillPlan(
    title="Transmission bill",
    groups=GROUPS,
    free_lines_are_for="losses, imbalance market charges, surcharges",
    # Scripts can count on these, whatever the customer uses.
    always_listed=("point_to_point", "scd", "gsr", "energy_imbalance", "generation_imbalance"),
)
