"""Event logs, made up."""

EVENTS = "utc,bound_us,state,lost\n"


def event(ns, state="locked"):
    seconds, ns = divmod(round(ns), 10**9)
    return f"2026-06-01T12:{seconds // 60:02d}:{seconds % 60:02d}.{ns:09d}Z,1.5,{state},0\n"


def two_inputs(edges):
    """From words such as A0 and B250, in µs. After a `!` an edge was lost, and one with a `?` is coarse."""
    text = "utc,bound_us,state,lost,channel\n"
    for word in edges.split():
        channel, us = word.strip("!?")[0], float(word.strip("!?")[1:])
        row = event(1000 * us, "coarse" if "?" in word else "locked")
        text += row.replace(",0\n", f",{word.count('!')},{channel}\n")
    return text
