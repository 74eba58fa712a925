"""The words that the shell knows, from its tables: for Tab, for `help`, and for what a wrong word meant."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.jobs import Steps
    from gpsbox.tables import Row

_ROWS_PER_TURN = const(16)
_WORD_KINDS = ("choice", "numbered", "sentences", "systems")  # of settings whose limits are their values
_LIST_KINDS = ("sentences", "systems")


def names_in(table: str) -> "Steps[list[str]]":
    names = []
    for row in tables.rows(table):
        names.append(row["name"])
        if len(names) % _ROWS_PER_TURN == 0:
            yield None
    return names


def first_words(names: "list[str]") -> "list[str]":
    words = []
    for name in names:
        word = name.split()[0]
        if word not in words:
            words.append(word)
    return words


def second_words(names: "list[str]", first: str) -> "list[str]":
    start = first + " "
    return [name[len(start) :] for name in names if name.startswith(start)]


def unknown(words: "list[str]") -> "Steps[ValueError]":
    """The error for words that name no command."""
    from gpsbox.spelling import did_you_mean

    names = yield from names_in("commands")
    first = words[0].lower()
    seconds = second_words(names, first)
    if not seconds:
        hint = did_you_mean(first, first_words(names)) or "; try help"
        return ValueError("there is no command %s%s" % (first[:32], hint))
    hint = did_you_mean(words[1], seconds) if len(words) > 1 else ""
    if hint:
        return ValueError("there is no command %s %s%s" % (first, words[1][:32], hint))
    return ValueError("%s takes one of %s" % (first, ", ".join(seconds)))


def mentioning(text: str) -> "Iterator[Row | None]":
    """The commands and the settings in whose name or help a word starts so, and None for each other."""
    longer = (row for row in tables.rows("help") if row["example"])
    for command, row in zip(tables.rows("commands"), longer):
        yield command if _mentions(text, command["name"], command["help"], row["more"]) else None
    for key in tables.rows("settings"):
        yield key if _mentions(text, key["name"], key["help"]) else None


def _mentions(text: str, *cells: str) -> bool:
    words = " " + " ".join(cells).lower()
    return " " + text in words or "_" + text in words


def completions(words: "list[str]") -> "Steps[list[str]]":
    """The words that may follow these."""
    if words in (["help"], ["?"]):
        return first_words((yield from names_in("commands")) + (yield from names_in("settings")))
    if words and words[0] in ("help", "?"):
        words = words[1:]
    if not words:
        return first_words((yield from names_in("commands")))
    if words in (["get"], ["set"]):
        return (yield from names_in("settings"))
    if words[0] == "set":
        return _values(words[1], [word for word in words[2:] if word != "="])
    command = tables.find("commands", " ".join(words))
    if command:
        choices = command["usage"].partition(" ")[0].strip("[].").split("|")
        spelt_out = [word for word in choices if word and word == word.lower()]
        if spelt_out:
            return spelt_out
    if len(words) == 1:
        return second_words((yield from names_in("commands")), words[0])
    return _values("_".join(words[:2]), words[2:])  # rx motion takes what the setting rx_motion does


def _values(setting: str, given: "list[str]") -> "list[str]":
    if setting in ("baud", "rx_baud") and not given:
        from gpsbox.settings.checks import BAUD_RATES

        return BAUD_RATES.split()
    key = tables.find("settings", setting)
    if not key:
        return []
    kind, _, limits = key["kind"].partition(" ")
    if given and kind not in _LIST_KINDS:
        return []
    if kind in _WORD_KINDS:
        return [word for word in limits.split() + key["unset"].split() if word.lower() not in given]
    return ["on", "off"] if kind == "switch" else []
