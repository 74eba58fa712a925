"""The commands that show, change and save settings."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.settings import keys
from gpsbox.shell.render import pad, wrap

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.tables import Row

_HELP_COLUMN = const(26)


def _find(name: str) -> "Steps[Row]":
    """What `keys.find` does, but over several turns: the search for what a wrong name meant is slow."""
    name = keys.plain_name(name)
    key = tables.find("settings", name)
    yield None
    if key:
        return key
    from gpsbox.shell.words import names_in

    names = yield from names_in("settings")
    yield None
    raise keys.unknown(name, names)


def describe(box: "Box", key: "Row", heading: str = "") -> "Item":
    name, settings = key["name"], box.settings
    text = settings.texts.get(name) or keys.default(settings, key)
    if text and keys.is_secret(name):
        text = "(hidden)"
    report = {"key": name, "value": text, "help": key["help"], "group": key["group"]}
    return report, _lines(heading, "%s = %s" % (name, text), key["help"])


def _lines(heading: str, setting: str, help: str) -> "Iterator[str]":
    """As gpsbox.ini would have them."""
    if heading:
        yield heading
    if len(setting) >= _HELP_COLUMN:
        yield from wrap(setting, "  ")
        setting = ""
    yield from wrap(pad(setting, _HELP_COLUMN) + "# " + help, " " * _HELP_COLUMN + "# ")


def _get(box: "Box", args: "list[str]") -> "Steps[None]":
    asked = keys.plain_name("".join(args))
    key = tables.find("settings", asked) if asked else None
    if key:
        yield describe(box, key)
        return
    group = None
    for key in keys.every():
        if key["name"].startswith(asked.rstrip("*")) or key["group"] == asked.strip("[]"):
            heading = "%s[%s]" % ("\n" if group else "", key["group"])
            yield describe(box, key, "" if key["group"] == group else heading)
            group = key["group"]
        else:
            yield None
    if not group:
        yield from _find(asked)  # which says what it may have meant
    for problem in [] if asked else box.settings.problems:
        yield {"problem": problem}, wrap("# " + problem, "# ")


def _name_and_value(args: "list[str]") -> "tuple[str, list[str]]":
    """People type it as the file has it, too: key = value, or key=value."""
    name, equals, first = args[0].partition("=")
    if first:
        return name, [first] + args[1:]
    if not equals and args[1:2] == ["="]:
        return name, args[2:]
    return name, args[1:]


def _check(box: "Box", key: "Row", value: object) -> "Steps[str | None]":
    from gpsbox.settings.checks import check

    return (yield from check(box, key, value))


def _set(box: "Box", args: "list[str]") -> "Steps[None]":
    name, words = _name_and_value(args)
    key = yield from _find(name)
    if not words:
        raise ValueError('usage: set KEY VALUE; the value "" restores the default')
    text = " ".join(words)
    value = keys.value_of(key, text)
    if value is not None:
        yield (yield from subjob(_check(box, key, value)))
    keys.change(box.settings, key, text)
    yield None  # that loads code, and so may the part that takes it up
    if box.apply_setting(key["name"]) or (key["group"] == "network" and not box.network):
        yield "%s is set; save keeps it." % key["name"]
    else:
        yield "%s is set; it takes effect after save and restart." % key["name"]


def _save(box: "Box", args: "list[str]") -> "Steps[None]":
    from gpsbox.settings import ini

    yield None  # loading that has taken this turn
    yield "Saved in %s." % ini.save(box.settings)


COMMANDS: "dict[str, Handler]" = {
    "get": _get,
    "set": _set,
    "save": _save,
}
