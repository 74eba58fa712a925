"""The commands, a module per topic, each with a table named COMMANDS."""
