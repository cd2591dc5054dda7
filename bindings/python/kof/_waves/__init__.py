"""Modes, fluxes and waveforms."""
