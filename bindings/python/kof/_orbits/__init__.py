"""Bound geodesics."""
