"""Looks settings up in their table, and changes them. A `key` is a row of that table."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.settings import Settings
    from gpsbox.tables import Row


def every() -> "Iterator[Row]":
    return tables.rows("settings")


def find(name: str) -> "Row":
    """The name may be in any letter case, with - for _. Raises ValueError, with the nearest there is."""
    key = tables.find("settings", plain_name(name))
    if not key:
        raise unknown(plain_name(name))
    return key


def unknown(name: str, names: "list[str] | None" = None) -> ValueError:
    from gpsbox.spelling import did_you_mean

    hint = did_you_mean(name, names or (key["name"] for key in every()))
    return ValueError("there is no setting %s%s" % (shown(name), hint))


def parse(key: "Row", text: str) -> object:
    """The value that a text stands for. Raises ValueError, with a message that starts "must be"."""
    if not text or text.lower() == key["unset"]:
        return None
    from gpsbox.settings import kinds  # only now: `save` needs their RAM to open its file

    kind, _, limits = key["kind"].partition(" ")
    try:
        return kinds.READERS[kind](text, limits.split())
    except ValueError as error:
        if key["unset"] and str(error).startswith("must be"):
            raise ValueError(str(error).replace("must be", "must be %s, or" % key["unset"], 1))
        raise


def default(settings: "Settings", key: "Row") -> str:
    return settings.defaults.get(key["name"], key["default"])


def apply_defaults(settings: "Settings") -> None:
    for key in every():
        setattr(settings, key["name"], parse(key, default(settings, key)))


def value_of(key: "Row", text: str) -> object:
    """What `parse` gives, but its ValueError names the setting."""
    name = key["name"]
    try:
        return parse(key, text)
    except ValueError as error:
        raise ValueError("%s%s %s" % (name, "" if is_secret(name) else " = %s:" % shown(text), error))


def assign(settings: "Settings", key: "Row", text: str) -> None:
    """An empty text is the default. Raises ValueError, which says what is allowed, and changes nothing."""
    setattr(settings, key["name"], value_of(key, text or default(settings, key)))
    settings.texts[key["name"]] = text


def change(settings: "Settings", key: "Row", text: str) -> None:
    """As the user's `set` does: `save` then keeps it."""
    assign(settings, key, text)
    if key["name"] not in settings.unsaved:
        settings.unsaved.append(key["name"])


def restore(settings: "Settings", name: str) -> None:
    assign(settings, find(name), "")


def is_secret(name: str) -> bool:
    return "password" in name


def plain_name(name: str) -> str:
    return "_".join(name.lower().replace("-", " ").split())


def shown(text: str) -> str:
    """A user's text, made fit to stand in a message."""
    return "".join([char if char >= " " else "?" for char in text[:32]])
