"""Proven lower bounds on the cost of any secure tariff. docs/lower-bound.md has the proofs."""
