from gpsbox.settings.kinds import choice, switch, text, thousandths, unless, whole

_EDGE = choice("rising", "falling")

KEYS = (
    ("capture", choice("auto", "hard"), "auto", "hard makes a Pico use interrupts, not PIO"),
    ("pps_edge", _EDGE, "rising", "the pulse's edge that marks the second"),
    ("cable_delay", whole(-1000000, 1000000), "0", "ns by which the pulse comes late"),
    ("capture_delay", unless("auto", whole(0, 1000000)), "auto", "ns from any edge to its stamp"),
    ("holdover_limit", whole(1, 500), "250", "ms of bound at which holdover ends"),
    ("events", switch, "off", "write event stamps to the card"),
    ("event_edge", _EDGE, "rising", "the event pin's edge that is stamped"),
    ("event_dead_time", thousandths(0, 60000000), "0", "ms after an event in which edges are bounces"),
    ("event_format", choice("csv", "timelab"), "csv", "csv, or timelab for `seconds chA` lines"),
    ("trace", switch, "off", "record a timing trace on the card"),
    ("nmea", switch, "off", "make the console an NMEA source"),
    ("ntp", switch, "off", "serve NTP"),
    ("ntp_port", whole(1, 65535), "123", "NTP's UDP port"),
    ("wifi_name", text(32), "", "the Wi-Fi network to serve NTP on"),
    ("wifi_password", text(64), "", "its password"),
)
