from gpsbox import RELEASE_DATE
from gpsbox.dates import parse_date
from gpsbox.settings.kinds import switch, unless, whole

KEYS = (
    ("logger", switch, "on", "the track logger"),
    ("timing", switch, "on", "the clock, with its event stamps and NTP"),
    ("watchdog", switch, "on", "restart the box if it hangs"),
    ("greeting", switch, "on", "print the version and a prompt at the start"),
    ("checksums", switch, "on", "off admits a receiver that sends no checksums"),
    (
        "not_before",
        unless("none", parse_date),
        "%04d-%02d-%02d" % RELEASE_DATE,
        "earlier dates are week rollovers, and move on by 1024 weeks",
    ),
    ("uart_buffer", whole(256, 32000), "4096", "bytes that can wait while the card is busy"),
)
