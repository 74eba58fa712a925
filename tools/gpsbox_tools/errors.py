"""The one exception that the command turns into a message."""


class UserError(Exception):
    """Something that the user can put right. The message says what, and how."""
