"""The default master: simulated annealing over prices. docs/engine.md describes it."""
