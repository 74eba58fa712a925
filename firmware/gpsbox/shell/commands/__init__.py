"""The commands, a module per topic. Each is an `interface.Topic`."""
