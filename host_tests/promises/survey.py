"""What a script can rely on: the commands, the keys of their JSON, and the settings with their defaults."""

import json

from host_tests.rig import Rig

EVERY_DIALECT = ["rx info", "rx detect", "rx rate", "rx baud", "rx sentences", "rx datum", "rx datums WGS"]
LINES = {
    "mtk": [
        *("events on", "trace on", "status", "sky", "time", "journal", "help", "help log", "get baud"),
        *(
            "set min_sats 3",
            "save",
            "mark here",
            "log mark",
            "log info",
            "log info 1",
            "log list",
            "log free",
        ),
        *("file list", "file echo word", "events watch 1", "events off", "trace off", "log stop"),
        *("log delete 1", "log start second", "log eject", "no such command"),
        *(*EVERY_DIALECT, "rx rate 2", "rx sbas", "rx aid", "rx do 605", "rx do 414", "rx send PXYZ"),
        "rx restart hot",
    ],
    "itrax": [*EVERY_DIALECT, "rx pps roving length=200", "rx do SW", "rx logs", "rx sleep 1", "rx wake"],
    "nemerix": [*EVERY_DIALECT, "rx do 603", "rx baud 57600", "rx orbits save", "rx orbits load"],
}


def key_paths(value, prefix=""):
    """Such as `receiver.dropped.cut`."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, prefix)}
    if not isinstance(value, dict):
        return set()
    inner = (key_paths(item, f"{prefix}{key}.") for key, item in value.items())
    return {prefix + key for key in value}.union(*inner)


def answers(rig, line):
    return [json.loads(text) for text in rig.command(line + " --json").splitlines()]


def json_keys(folder, receiver):
    rig = Rig(folder, receiver)
    rig.run(10)
    keys = {}
    for line in LINES[receiver]:
        rig.world.add_event(rig.world.true_ns + 500_000_000)
        keys[line] = sorted(key_paths(answers(rig, line)))
    return keys


def setting_defaults(folder):
    return {item["key"]: item["value"] for item in answers(Rig(folder), "get")}
