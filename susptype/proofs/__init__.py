"""Proofs for all instances: of rule schemas, and of the properties of judgments."""
