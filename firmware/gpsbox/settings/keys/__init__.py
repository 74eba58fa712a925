"""The tables of settings, a module per topic."""
