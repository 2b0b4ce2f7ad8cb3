"""One charging station: its Pyomo model, the compiled form, and its answer to a tariff."""
