"""The start modes that hold for one start turn themselves off."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load
from gpsbox.settings import keys

if TYPE_CHECKING:
    from gpsbox.storage import Card


def use_up(card: "Card") -> bool:
    """Save `log_start = off`, and none of the user's unsaved changes. Return False to be tried again."""
    settings = card.settings
    keys.assign(settings, keys.find("log_start"), "off")
    others = [key for key in settings.unsaved if key != "log_start"]
    settings.unsaved = ["log_start"]
    try:
        load("gpsbox.settings.ini").save(settings)
    except (OSError, ValueError) as error:
        try:
            card.check()
        except OSError as failure:
            card.failed(failure)
            return False
        settings.problems.append("log_start = off was not saved, so the next start logs too: %s" % error)
    finally:
        settings.unsaved = others + settings.unsaved
    return True
