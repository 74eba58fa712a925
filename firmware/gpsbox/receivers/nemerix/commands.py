"""Nemerix's commands; arguments.py explains a usage, and replies.py a layout. `once` is never repeated."""

_SENTENCE = "sentence=GGA|GLL|GSA|GSV|RMC|VTG|ZDA"
_START = "[clock_offset=-99999..999999:0.01_Hz] [time_of_week=0..604799:s] [week=0..9999] [channels=12..16]"
_ECEF = "=-9999999..9999999:m"
_SHIFT = "=-9999..9999:m"
_SATELLITE = "satellite=1..32"


def _words(names: str) -> str:
    return " ".join([name + "=<hex>" for name in names.split()])


_ALMANAC = "e health toa delta_i omega_dot root_a omega_0 perigee mean mean_anomaly af0 af1"
_IONOSPHERE = "alpha_0 alpha_1 alpha_2 alpha_3 beta_0 beta_1 beta_2 beta_3"
_UTC = "a0 a1 delta_t_ls tot wnt wn_lsf dn delta_t_lsf blocks time_offset"

COMMANDS = (
    (
        "100 protocol=0|1 baud=1200|2400|4800|9600|19200|38400|57600 parity=0..2",
        "the serial port: protocol 0 NMEA, 1 binary; parity 0 none, 1 odd, 2 even",
        "once",
        "",
    ),
    (
        "101 [x%s y%s z%s] %s" % (_ECEF, _ECEF, _ECEF, _START),
        "a start in ECEF and GPS time; it resets",
        "once",
        "",
    ),
    ("103 %s|ALL period=0..9:s ...8" % _SENTENCE, "how often sentences are sent; 0 is never", "", ""),
    (
        "104 [latitude=<lat> ns=N|S longitude=<lon> ew=E|W altitude=-999999..999999:m] " + _START,
        "a start in latitude, longitude and GPS time; it resets",
        "once",
        "",
    ),
    (
        "106 geoid=0|1 datum=0..218|500 [dx%s dy%s dz%s" % (_SHIFT, _SHIFT, _SHIFT)
        + " flattening=6000000..12000000:millionths_over_290 major_axis=6000000..9000000:mm_over_6370_km]",
        "the datum: 216 is WGS84, for which geoid 1 applies EGM96; 500 is the one given",
        "",
        "",
    ),
    (
        "107 message=300|301|302|303|304|ALL mode=0..3 ...4",
        "send orbit data: 0 no more, 1 now, 2 on a change, 3 both",
        "",
        "",
    ),
    ("108 %s ...7" % _SENTENCE, "send these sentences each second, in this order, and no others", "", ""),
    ("110 mask=* ...11", "settings for the fix, each a mask and its value", "", ""),
    (
        "111 [clear=0..255|HOT|WARM|COLD|FACTORY]",
        "reset; bits 0 to 6: settings, almanac, ephemeris, ionosphere, place, time, clock; 7: at every reset",
        "once",
        "",
    ),
    ("112 mode=0|1 [off=5..10:s]", "0 full power; 1 low power, with the radio off between fixes", "", ""),
    ("113", "stop fixes until the next reset, for an upload", "", ""),
    ("300 [%s %s]" % (_SATELLITE, _words(_ALMANAC)), "read the almanac, or load a satellite's", "", ""),
    ("301", "read the ephemeris", "", ""),
    ("301 %s subframe=*" % _SATELLITE, "load a third of a satellite's ephemeris; give 113 first", "", ""),
    ("302 [%s %s]" % (_SATELLITE, _words(_IONOSPHERE)), "read or load the ionosphere's model", "", ""),
    ("303 [%s %s]" % (_SATELLITE, _words(_UTC)), "read or load the UTC parameters", "", ""),
    ("304 [health=<hex>] ...64", "read or load the satellites' health codes", "", ""),
    ("600", "the firmware's version", "", ""),
    ("601", "enter the flash loader", "once", ""),
    ("603", "report the settings", "", ""),
)

_DOP = "value=0..100:tenths"
CHOICES = {
    "110": (
        ("0", "zone", "value=<zone>", "the local time zone"),
        ("1", "max_pdop", _DOP, "beyond this there is no fix"),
        ("2", "max_hdop", _DOP, "beyond this there is no fix"),
        ("3", "max_vdop", _DOP, "beyond this there is no fix"),
        ("4", "min_snr", "value=20..45:dBHz", "weaker signals are not used"),
        ("5", "min_elevation", "value=0..90:degrees", "lower satellites are not used"),
        ("6", "noise_floor", "value=400..1000", "the noise floor"),
        ("7", "navigation", "value=1|2|4", "1 automatic, 2 2D, 4 3D"),
        ("8", "altitude_2d", "value=0..999999:m", "the altitude in 2D mode"),
        ("9", "static", "value=0|1", "0 automatic, 1 static"),
        ("10", "max_altitude", "value=0..999999:m", "beyond this there is no fix"),
    ),
    "301": (
        ("1", "clock", _words("week health ura tgd iodc toc af2 af1 af0"), "subframe 1"),
        ("2", "orbit", _words("iode crs delta_n mean_anomaly cuc e cus root_a toe"), "subframe 2"),
        ("3", "plane", _words("cic omega_0 cis i_0 crc perigee omega_dot iode i_dot"), "subframe 3"),
    ),
}

# Parts 1 to 4 of the 603 report; reports.py reads part 0.
REPORTS = {
    "1": ":x ".join(_IONOSPHERE.split()) + ":x ionosphere_valid:x blocks:x zone_hours zone_minutes",
    "2": "max_pdop max_hdop invalid_satellites:x min_snr min_elevation max_channels max_satellites",
    "3": "threshold_1 threshold_2 noise_floor kalman_mode:x default_altitude",
    "4": "geoid datum dx dy dz flattening major_axis",
}


def canonical(name: str) -> str:
    return name.upper().lstrip("$").replace("PNMRX", "")
