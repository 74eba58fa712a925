"""The commands that show, change and save settings."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.settings import TOPICS, ini, table
from gpsbox.shell.render import pad

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.settings.kinds import Key
    from gpsbox.shell.dispatch import Command, Item, Output


def _prepare() -> "Output":
    """Load the tables, one per turn: all at once would let the UART's buffer overflow."""
    for topic in TOPICS:
        yield None
        load("gpsbox.settings.keys." + topic)


def _describe(box: "Box", key: "Key") -> "Item":
    name, settings = key[0], box.settings
    text = settings.texts.get(name) or settings.default(key)
    if text and ini.is_secret(name):
        text = "(hidden)"
    line = "%s # %s" % (pad("%s = %s" % (name, text), 27), key[3])
    return {"key": name, "value": text, "help": key[3]}, line


def _get(box: "Box", args: "list[str]") -> "Output":
    yield from _prepare()
    for key in [ini.find_key(box.settings.keys(), args[0])] if args else table():
        yield _describe(box, key)
    if not args:
        for problem in box.settings.problems:
            yield {"problem": problem}, "# " + problem


def _set(box: "Box", args: "list[str]") -> "Output":
    yield from _prepare()
    settings = box.settings
    # People type it as the file has it, too: key = value, or key=value.
    name, equals, first = args[0].partition("=")
    words = ([first] if first else []) + args[2 if not equals and args[1:2] == ["="] else 1 :]
    key = ini.find_key(settings.keys(), name)
    if not words:
        raise ValueError('usage: set KEY VALUE; the value "" restores the default')
    ini.change(settings, key, " ".join(words))
    if key[0] not in settings.unsaved:
        settings.unsaved.append(key[0])
    if box.apply_setting(key[0]):
        yield "%s is set; save keeps it." % key[0]
    else:
        yield "%s is set; it takes effect after save and restart." % key[0]


def _save(box: "Box", args: "list[str]") -> "Output":
    yield None  # a turn of its own: loading this module has taken one
    yield "Saved in %s." % ini.save(box.settings)


COMMANDS: "tuple[Command, ...]" = (
    ("get", "[KEY]", "show a setting, or all", _get),
    ("set", "KEY [VALUE]...", 'change a setting; "" restores its default', _set),
    ("save", "", "write the changed settings to gpsbox.ini", _save),
)
