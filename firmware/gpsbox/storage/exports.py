"""Only logs may leave the box: gpsbox.ini holds passwords."""

FOLDERS = ("logs", "events", "traces")


def is_plain(part: str) -> bool:
    """FAT takes a backslash for a slash, and ignores spaces and dots around a name."""
    return part[:1] not in ". " and "\\" not in part and min(part.encode()) >= ord(" ")


def is_exported(name: str) -> bool:
    """`name` is a path from the card's root."""
    parts = name.split("/")
    return parts[0] in FOLDERS and len(parts) > 1 and all(map(is_plain, parts))
