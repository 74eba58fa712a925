"""The commands that show, change and save settings."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING
from gpsbox.settings import keys
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.tables import Row


def _find(name: str) -> "Steps[Row]":
    """What `keys.find` does, but over several turns: the search for what a wrong name meant is slow."""
    name = keys.plain_name(name)
    key = tables.find("settings", name)
    yield None
    if key:
        return key
    from gpsbox.shell.commands.help import names_in

    names = yield from names_in("settings")
    yield None
    raise keys.unknown(name, names)


def _describe(box: "Box", key: "Row") -> "Item":
    name, settings = key["name"], box.settings
    text = settings.texts.get(name) or keys.default(settings, key)
    if text and keys.is_secret(name):
        text = "(hidden)"
    line = "%s # %s" % (pad("%s = %s" % (name, text), 27), key["help"])
    return {"key": name, "value": text, "help": key["help"]}, line


def _get(box: "Box", args: "list[str]") -> "Steps[None]":
    if args:
        key = yield from _find(args[0])
        yield _describe(box, key)
        return
    for key in keys.every():
        yield _describe(box, key)
    for problem in box.settings.problems:
        yield {"problem": problem}, "# " + problem


def _name_and_value(args: "list[str]") -> "tuple[str, list[str]]":
    """People type it as the file has it, too: key = value, or key=value."""
    name, equals, first = args[0].partition("=")
    if first:
        return name, [first] + args[1:]
    if not equals and args[1:2] == ["="]:
        return name, args[2:]
    return name, args[1:]


def _set(box: "Box", args: "list[str]") -> "Steps[None]":
    name, words = _name_and_value(args)
    key = yield from _find(name)
    if not words:
        raise ValueError('usage: set KEY VALUE; the value "" restores the default')
    keys.change(box.settings, key, " ".join(words))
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
