"""Derivatives, averages, spectra and fits."""
