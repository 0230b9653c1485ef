"""Past decisions, scored on the reports that followed them."""
