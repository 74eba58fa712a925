"""Which of the card's files may leave the box. Only logs may: gpsbox.ini holds passwords."""

from gpsbox.compat import const

FOLDERS = ("logs", "events", "traces")
_SPACE = const(32)


def is_plain(part: str) -> bool:
    """FAT takes a backslash for a slash, and ignores spaces and dots around a name."""
    return part[:1] not in ". " and "\\" not in part and min(part.encode()) >= _SPACE


def is_exported(name: str) -> bool:
    """`name` is a path from the card's root, such as logs/000000/000001.csv."""
    parts = name.split("/")
    return parts[0] in FOLDERS and len(parts) > 1 and all(map(is_plain, parts))
