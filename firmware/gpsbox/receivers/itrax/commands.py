"""The iTrax's commands; see arguments.py for the form of a row.

Traits: `stop` needs navigation stopped, and `stop_to_set` only when it is given arguments; `once` is never
repeated; `slow` writes flash; `echoed` must come back with the value that was sent.
"""

COMMANDS = (
    "PROBE ~ the bare $PFST, which is answered with OK",
    "START [mode=0..4] ~ start navigating: 0 fastest, 1 cold, 2 warm, 3 hot, 4 quick ~ ~ mode",
    "STOP [save=0|1] ~ stop navigating; unless 0, save the last fix in flash ~ slow ~ save",
    (
        "PWRDOWN [hours=0..999] [minutes=0..59] [seconds=0..59] ~ sleep for that time, or until rx wake ~ "
        "once ~ hours minutes seconds"
    ),
    "ODO [distance=0..2147483647:m] ~ read or set the odometer ~ ~ distance",
    "SW ~ the firmware's version ~ ~ customer major minor build",
    "HW ~ the hardware's date ~ ~ bom_date:t revision:t",
    "DEBUG interval=0..3600:s ~ signal bars in place of NMEA; 0 ends them ~ ~ interval",
    (
        "NMEA [mask=<mask>] [speed=1200|2400|4800|9600|19200|57600|115200:baud] ~ the sentences and the "
        "baud rate; see rx sentences ~ ~ mask:t speed"
    ),
    "AUTOSTART [on=0|1] ~ navigate from power-up ~ echoed ~ on",
    "CONF id=* ~ read a parameter, or with a value, set it ~ echoed ~ id value",
    "DATUM [datum=-1..218|300] ~ -1 is WGS84; see rx datums ~ echoed ~ datum",
    "FIXRATE [interval=0.1..3600:s] ~ the time between fixes ~ echoed ~ interval",
    (
        "ITALK speed=1200|2400|4800|9600|19200|57600|115200:baud ~ leave NMEA until the next reset ~ stop "
        "once ~ speed"
    ),
    "SYNCMODE [on=0|1] ~ send sentences without a fix too ~ echoed ~ on",
    "STORE ~ save the parameters in flash ~ stop slow once",
    "RESETDATA ~ erase the last fix, ephemeris and almanac from flash ~ stop slow",
    "RESTORE ~ go back to the factory's parameters ~ stop slow once",
    "PPSMODE [mode=0..3] ~ the pulse: 0 off, 1 survey, 2 static, 3 roving ~ stop_to_set echoed ~ mode",
    (
        "PPSPOS latitude=<lat> ns=N|S longitude=<lon> ew=E|W altitude=-999.0..99999:m ~ the antenna's place"
        " in static mode ~ ~ latitude:t ns longitude:t ew altitude"
    ),
    "SURVEYLEN [length=1..1998780:fixes] ~ how long survey mode averages ~ echoed ~ length",
    "CABLEDEL [delay=-2147483647..2147483647:0.01_ns] ~ send the pulse this much earlier ~ echoed ~ delay",
    "PULSEPOL [polarity=0|1] ~ the pulse's edge: 0 falling, 1 rising ~ echoed ~ polarity",
    "PULSELEN [length=10..900:ms] ~ how long the pulse lasts ~ echoed ~ length",
    (
        "INITAID [time=<time> date=<date>] [latitude=<lat> ns=N|S longitude=<lon> ew=E|W "
        "altitude=0..99999:m] ~ tell it the UTC time and the place, for a faster first fix ~ stop ~ time:t "
        "date:t latitude:t ns longitude:t ew altitude"
    ),
    (
        "ALTAID [mode=0..2] [altitude=-999.0..18288:m] ~ aid with an altitude: 0 none, 1 the last fix's, 2 "
        "this one ~ echoed ~ mode altitude"
    ),
    (
        "SETLIMIT [altitude=1..18288:m] [velocity=1..514:m/s] [acceleration=1..50:m/s2] ~ the most that a "
        "valid fix may have ~ echoed ~ altitude velocity acceleration"
    ),
    "LOGCLEAR [mode=0..2] ~ 0 reclaims space, 1 erases all logs, 2 formats ~ stop slow once ~ mode",
    "LOGFREE ~ the space that is left for logs ~ ~ words items",
    (
        "LOGGET log=1..65535 [first=0..999999] [count=1..999999:points] ~ download a log to the card as a "
        "track ~ stop once ~ log first count"
    ),
    "LOGINFO log=1..65535 ~ a log's name, size and level ~ echoed ~ log name:t items level",
    (
        "LOGMODE [mode=0..4] ~ 0 off; 1 a new log or 2 the last, at the next start; 3 or 4, at every start "
        "~ stop_to_set slow echoed ~ mode"
    ),
    "LOGNAME [name=<name>] ~ the name of new logs ~ slow ~ name:t",
    "LOGNUM ~ how many logs there are ~ ~ logs",
    (
        "LOGSETTING [level=1..6 min_interval=0..65535:s min_move=0..65535:m] [max_interval=0..65535:s] "
        "[max_move=0..65535:m] ~ what is logged, and when; a maximum of 0 is none ~ stop_to_set slow echoed"
        " ~ level min_interval min_move max_interval max_move"
    ),
    "LOGSTOP ~ stop logging, and go on navigating",
)

# What it sends unasked.
REPORTS = {
    "FOM": "merit_m",
    "PPS": "week time_of_week satellites offset",
}

CHOICES = {
    "CONF": (
        "1 ~ pinning ~ [value=0|1] ~ hold the position still when slow",
        "3 ~ velocity_smoothing ~ [value=0|1] ~ smooth the velocity",
        "4 ~ position_smoothing ~ [value=0|1] ~ smooth the position",
        "10 ~ carrier_smoothing ~ [value=0|1] ~ smooth with the carrier",
        "17 ~ route_to_host ~ [value=0|1] ~ let the host work out the fix",
        "19 ~ wide_tracking ~ [value=0|1] ~ 1 is the wide bandwidth (iTrax02 only)",
        "45 ~ channels ~ [value=1..12] ~ receiver channels",
        "47 ~ sensitive_search ~ [value=0|1] ~ a slower and more sensitive search",
        "48 ~ search_window ~ [value=0..65535:Hz] ~ from the window's middle",
        "50 ~ filter_timeout ~ [value=0.0..65535:s] ~ before the filters are reset",
        "51 ~ position_high ~ [value=0.0..1] ~ position smoothing, high coefficient",
        "52 ~ position_low ~ [value=0.0..1] ~ position smoothing, low coefficient",
        "53 ~ velocity_low ~ [value=0.0..1] ~ velocity filter, low limit",
        "54 ~ velocity_high ~ [value=0.0..1] ~ velocity filter, high limit",
        "55 ~ pinning_lag ~ [value=0.0..65535:m] ~ how far a pinned position may lag",
        "59 ~ pinning_speed ~ [value=0.0..514:m/s] ~ below this it is pinned",
        "70 ~ fom_limit ~ [value=0.0..65535:m] ~ beyond this a fix is invalid",
        "71 ~ hdop_limit ~ [value=0.0..65535] ~ beyond this a fix is invalid",
        (
            "80 ~ save_interval ~ [value=0|600..65535:s] ~ save the last fix in flash; 0 is never (iTrax02 "
            "only)"
        ),
        "81 ~ snr_limit ~ [value=0..99:dBHz] ~ weaker signals are not used (iTrax02 only)",
    ),
}


def canonical(name: str) -> str:
    name = name.upper().lstrip("$")
    return "PROBE" if name == "PFST" else name
