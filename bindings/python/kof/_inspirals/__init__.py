"""Averaged rates, and the motion under forces."""
