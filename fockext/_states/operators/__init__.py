"""Any operator, between two states or as a source in another sector."""
