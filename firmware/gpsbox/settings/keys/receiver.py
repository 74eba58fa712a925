"""The receiver. What is not set is left as the receiver has it."""

from gpsbox.settings.kinds import choice, switch, text, thousandths, unless, whole

_SENTENCES = "GGA RMC GSA GSV GLL VTG ZDA GRS GST CHN FOM PPS"


def _interval_ms(rate: str) -> int:
    rate = rate.lower().replace(" ", "")
    try:
        if rate.endswith("s"):
            return int(thousandths(100, 3600000)(rate[:-1] or "-"))
        millihertz: int = thousandths(1, 10000)(rate.replace("hz", "") or "-")
        return (1000000 + millihertz // 2) // millihertz
    except ValueError:
        raise ValueError("must be 0.001 to 10 fixes a second, or an interval from 0.1s to 3600s")


def _periods(listed: str) -> "dict[str, int]":
    periods = {}
    for word in listed.upper().replace(",", " ").split() or [""]:
        name, colon, period = word.partition(":")
        if name not in _SENTENCES.split() or (colon and not (len(period) == 1 and "1" <= period <= "9")):
            raise ValueError("must be some of %s; GSV:5 is every fifth fix" % _SENTENCES)
        periods[name] = int(period or "1")
    return periods


def _degrees_e7(degrees: str, limit: int) -> int:
    units, _, decimals = (degrees[1:] if degrees[0] in "+-" else degrees).partition(".")
    if not (units + decimals).isdigit():
        raise ValueError
    value: int = whole(0, limit * 10000000)(units + (decimals + "0000000")[:7])
    return -value if degrees[0] == "-" else value


def _place(place: str) -> "tuple[int, int, int]":
    words = place.replace(",", " ").split()
    try:
        lat, lon, alt = words + ["0"] if len(words) == 2 else words
        return (
            _degrees_e7(lat, 90),
            _degrees_e7(lon, 180),
            (thousandths(-999000, 18000000)(alt) + 500) // 1000,
        )
    except ValueError:
        raise ValueError("must be latitude (-90 to 90), longitude (-180 to 180) and metres (-999 to 18000)")


def _prefix(prefix: str) -> str:
    if len(prefix) != 4 or prefix.upper().strip("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"):
        raise ValueError("must be four letters or digits")
    return prefix.upper()


def _datum(name: str) -> str:
    spelling = "".join([char for char in name.upper() if char not in " -_"])
    return "WGS84" if spelling in ("WGS84", "W84", "WGS1984") else str(text(40)(name))


KEYS = (
    (
        "receiver",
        unless("auto", choice("itrax", "cirocomm", "mtk", "nemerix", "nmea")),
        "auto",
        "the receiver's dialect; nmea sends it nothing",
    ),
    (
        "baud",
        unless("auto", whole(1200, 921600)),
        "auto",
        "the rate to try first, and to set the receiver to",
    ),
    ("baud_search", switch, "on", "off tries no rate but baud"),
    ("datum", unless("auto", _datum), "auto", "the positions' datum, whatever the receiver says"),
    ("rx_rate", _interval_ms, "", "fixes a second, or an interval such as 10s"),
    ("rx_sentences", _periods, "", "the sentences to send, such as GGA RMC GSV:5"),
    ("rx_sbas", switch, "", "corrections from WAAS, EGNOS and the like"),
    ("rx_datum", text(60), "", "the datum's number or name"),
    ("rx_pps", choice("off", "survey", "static", "roving"), "", "an iTrax's pulse mode"),
    (
        "rx_cable_delay",
        thousandths(-21000000000, 21000000000),
        "",
        "ns in the antenna cable, about 5 a metre",
    ),
    ("rx_pulse_length", whole(10, 900), "", "ms that the pulse lasts"),
    ("rx_polarity", choice("rising", "falling"), "", "the edge that marks the second"),
    ("rx_survey", whole(1, 1998780), "", "fixes that survey mode averages"),
    ("rx_position", _place, "", "the antenna in static mode: latitude, longitude, metres"),
    ("rx_aid", switch, "on", "give the last position and the time to a receiver that has lost them"),
    ("rx_prefix", _prefix, "NMRX", "what stands for NMRX in a Nemerix's sentences"),
)
