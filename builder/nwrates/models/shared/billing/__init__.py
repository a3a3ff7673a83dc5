"""A monthly bill at dated rate sets, and an invoice against it, for any model that bills."""
