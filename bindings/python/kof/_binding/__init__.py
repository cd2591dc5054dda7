"""The layer over libkof: its declarations, its calls, and Python values as its arguments."""
