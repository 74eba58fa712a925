"""The lines of `status`, a module per part.

Each has `report(box)`, which gives a list of entries: dicts with a "name", "ok", a one-line "summary",
"advice" (what to do, or None), and any further figures, for --json.
"""
