"""Functionals, from plugins, formulas and Python functions."""
