"""Radial feeders and their power flows."""
