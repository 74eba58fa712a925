"""The commands that show, change and save settings."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.settings import ini, keys
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.tables import Row


def _describe(box: "Box", key: "Row") -> "Item":
    name, settings = key["name"], box.settings
    text = settings.texts.get(name) or keys.default(settings, key)
    if text and keys.is_secret(name):
        text = "(hidden)"
    line = "%s # %s" % (pad("%s = %s" % (name, text), 27), key["help"])
    return {"key": name, "value": text, "help": key["help"]}, line


def _get(box: "Box", args: "list[str]") -> "Steps[None]":
    for key in [keys.find(args[0])] if args else keys.every():
        yield _describe(box, key)
    if not args:
        for problem in box.settings.problems:
            yield {"problem": problem}, "# " + problem


def _set(box: "Box", args: "list[str]") -> "Steps[None]":
    settings = box.settings
    # People type it as the file has it, too: key = value, or key=value.
    name, equals, first = args[0].partition("=")
    words = ([first] if first else []) + args[2 if not equals and args[1:2] == ["="] else 1 :]
    key = keys.find(name)
    if not words:
        raise ValueError('usage: set KEY VALUE; the value "" restores the default')
    keys.change(settings, key, " ".join(words))
    if box.apply_setting(key["name"]):
        yield "%s is set; save keeps it." % key["name"]
    else:
        yield "%s is set; it takes effect after save and restart." % key["name"]


def _save(box: "Box", args: "list[str]") -> "Steps[None]":
    yield None  # a turn of its own: loading this module has taken one
    yield "Saved in %s." % ini.save(box.settings)


COMMANDS: "dict[str, Handler]" = {
    "get": _get,
    "set": _set,
    "save": _save,
}
