# The Teukolsky solver: a client of orbits and inspirals.
