"""Restricted earth fault, REFPDIF: its model, settings, proof, coverage, tests and replay."""
