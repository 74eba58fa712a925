"""The manual names no other datum; 0 to 218 go by number."""

PIECES = (
    b"""
216 WGS84
500 User defined
""",
)
