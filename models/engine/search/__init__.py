"""The default master: a penalised local search over prices. docs/engine.md describes it."""
