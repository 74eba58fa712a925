"""The only code that touches hardware. interface.pyi says what a port offers."""
