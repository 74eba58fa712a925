from gpsbox.settings.kinds import choice, switch, thousandths, whole

_START_MODES = ("off", "new_once", "continue_once", "new", "continue")  # an iTrax numbers them 0 to 4
_SECONDS = thousandths(0, 86400000)
_METRES = thousandths(0, 100000000)


def _start_mode(text: str) -> str:
    return _START_MODES[int(text)] if text in ("0", "1", "2", "3", "4") else str(choice(*_START_MODES)(text))


def log_name(text: str) -> str:
    """It becomes part of a file's name."""
    name = "-".join(text.split())
    if (
        not 0 < len(name) <= 24
        or name.lower().strip("abcdefghijklmnopqrstuvwxyz0123456789-_")
        or max(name) > "z"
    ):
        raise ValueError("must be 1 to 24 of the letters A to Z, digits, - and _")
    return name


KEYS = (
    ("log_start", _start_mode, "new", "at a start: new, continue, new_once, continue_once or off"),
    ("log_name", log_name, "track", "the last part of a new log's file name"),
    ("log_to", choice("card", "flash"), "card", "flash is for a board with no card"),
    ("log_gpx", switch, "on", "write a GPX file beside the CSV"),
    ("log_nmea", switch, "off", "also keep all that the receiver sends"),
    ("log_daily", switch, "off", "start a new log at midnight UTC"),
    ("log_size", thousandths(1, 250000), "250", "start a new log when the CSV has this many MB"),
    ("log_buffer", whole(100, 3000), "150", "fixes that can wait for the card, at 36 bytes each"),
    ("sync_interval", thousandths(250, 600000), "2", "seconds of track that a power cut may cost"),
    ("min_interval", _SECONDS, "0", "seconds between points, at least"),
    ("min_distance", _METRES, "0", "metres between points, at least"),
    ("max_interval", _SECONDS, "0", "seconds after which a point is logged anyway; 0 is never"),
    ("max_distance", _METRES, "0", "metres after which a point is logged anyway; 0 is never"),
    ("max_hdop", thousandths(0, 100000), "0", "leave out fixes with a higher HDOP; 0 is no limit"),
    ("min_sats", whole(0, 64), "0", "leave out fixes from fewer satellites"),
)
