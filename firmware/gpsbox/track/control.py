"""What commands and settings do to the logger. It is loaded only for the occasion."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.track.odometer import Odometer

if TYPE_CHECKING:
    from gpsbox.storage import Card
    from gpsbox.track import Logger

_LIMITS = const(("min_interval", "min_distance", "max_interval", "max_distance", "max_hdop", "min_sats"))


def start(logger: "Logger", name: str) -> None:
    """Start a new log with the next fix."""
    logger.pace.settle()
    if logger.filter:
        logger.filter.restart()
    logger.logging = logger.is_empty = True
    logger.odometer = Odometer()
    logger.poor = 0
    if not logger.backlog.count:
        logger.writer.continuing = False
    logger.backlog.name_logs(name, start=True)


def stop(logger: "Logger") -> None:
    logger.stop_holding()
    logger.logging = False
    logger.mark = None


def apply_setting(logger: "Logger", key: str) -> bool:
    """Return whether the change takes effect without a restart."""
    if key in _LIMITS:
        _follow_limits(logger)
    elif key == "log_name":
        logger.backlog.name_logs(logger.card.settings.log_name, start=False)
    elif key == "sync_interval":
        logger.writer.due = True  # the fixes that wait were given the old one
    elif key == "log_start":
        logger.once = False
        return False  # the new mode is for the next start
    else:
        return key in ("log_daily", "log_size")
    return True


def _follow_limits(logger: "Logger") -> None:
    """Have a filter for as long as a limit is set."""
    settings = logger.card.settings
    if not any(settings[key] for key in _LIMITS):
        logger.filter = None
        logger.filter_scope.end()
    elif not logger.filter:
        with logger.filter_scope:
            from gpsbox.track.filter import Filter

        logger.filter = Filter(settings)


def save_start_off(card: "Card") -> bool:
    """Save `log_start = off`, and none of the user's unsaved changes. Return False to be tried again."""
    from gpsbox.settings import ini, keys

    settings = card.settings
    keys.assign(settings, keys.find("log_start"), "off")
    others = [key for key in settings.unsaved if key != "log_start"]
    settings.unsaved = ["log_start"]
    try:
        ini.save(settings)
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
