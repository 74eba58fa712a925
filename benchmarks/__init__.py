"""Speed and memory figures. `make bench` prints them; docs/performance.md has the current ones."""
