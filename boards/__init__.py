"""One file of pins per board."""
