"""Voltages under load, and their control."""
