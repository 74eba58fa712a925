"""MediaTek's commands; see arguments.py for the form of a row. `once` is never repeated."""

COMMANDS = (
    "000 ~ test the link",
    "101 ~ hot start ~ once",
    "102 ~ warm start: forget the ephemeris ~ once",
    "103 ~ cold start: forget the time, the place and all orbits ~ once",
    "104 ~ cold start with the factory's settings ~ once",
    "127 [clear=0] ~ erase the predicted orbits (EPO)",
    "220 interval=200..10000:ms ~ the time between outputs; 300 is set to match",
    (
        "251 baud=0|4800|9600|14400|19200|38400|57600|115200|230400|460800|921600 ~ the baud rate; 0 is the "
        "default"
    ),
    "300 interval=100..10000:ms [a=0] [b=0] [c=0] [d=0] ~ the time between fixes",
    "301 source=0..2 ~ corrections: 0 none, 1 RTCM, 2 SBAS",
    "313 on=0|1 ~ search for SBAS satellites; at 1 Hz only",
    "314 defaults=-1 ~ go back to the default sentences",
    (
        "314 gll=0..5:fixes rmc=0..5:fixes vtg=0..5:fixes gga=0..5:fixes gsa=0..5:fixes gsv=0..5:fixes "
        "grs=0..5:fixes gst=0..5:fixes f8=0..5:fixes f9=0..5:fixes f10=0..5:fixes f11=0..5:fixes "
        "f12=0..5:fixes malm=0..5:fixes meph=0..5:fixes mdgp=0..5:fixes mdbg=0..5:fixes [zda=0..5:fixes "
        "chn=0..5:fixes] ~ how often each sentence is sent; 0 is never; see rx sentences"
    ),
    "330 datum=0..222 ~ 0 is WGS84, and 3 is that of 331; see rx datums",
    (
        "331 major_axis=6000000.0..7000000:m inverse_flattening=250.0..350 dx=-9999.0..9999:m "
        "dy=-9999.0..9999:m dz=-9999.0..9999:m ~ define datum 3"
    ),
    "335 year=1980..2099 month=1..12 day=1..31 hour=0..23 minute=0..59 second=0..59 ~ set its clock, in UTC",
    "386 speed=0.0..100:m/s ~ 397 on newer chips",
    (
        "390 lock=0 rate=1..5:Hz baud=4800|9600|14400|19200|38400|57600|115200 gll=0..5:fixes "
        "rmc=0..5:fixes vtg=0..5:fixes gsa=0..5:fixes gsv=0..5:fixes gga=0..5:fixes zda=0..5:fixes "
        "chn=0..5:fixes datum=0..222 dgps=0..2 rtcm_baud=4800|9600|14400|19200|38400|57600|115200 ~ write "
        "the power-up settings; eight times in a module's life ~ once"
    ),
    "397 speed=0.0..100:m/s ~ below this, the position stands still; 0 is off",
    "400 ~ read the time between fixes ~ ~ interval _ _ _ _",
    "401 ~ read the source of corrections ~ ~ source",
    "413 ~ read whether SBAS is on ~ ~ on",
    (
        "414 ~ read how often each sentence is sent ~ ~ gll rmc vtg gga gsa gsv grs gst f8 f9 f10 f11 f12 "
        "malm meph mdgp mdbg zda chn"
    ),
    "430 ~ read the datum ~ ~ datum",
    "431 ~ read datum 3 ~ ~ major_axis inverse_flattening dx dy dz",
    (
        "490 ~ read the power-up settings ~ ~ writes_left rate baud gll rmc vtg gsa gsv gga zda chn datum "
        "dgps rtcm_baud"
    ),
    "605 ~ the firmware's version ~ ~ release:t build:t model:t version:t",
    (
        "607 [status=0] ~ the span of the predicted orbits (EPO) ~ ~ epochs first_week first_tow final_week"
        " final_tow min_week min_tow max_week max_tow"
    ),
    "660 after=1..7200:s ~ the satellites whose ephemeris will still be valid ~ ~ satellites:b",
    "661 after=1..65535:days ~ the satellites whose almanac will still be valid ~ ~ satellites:b",
)

# What only the receiver sends.
REPORTS = {
    "001": "command flag",
    "010": "message",
}

CHOICES: "dict[str, object]" = {}


def canonical(name: str) -> str:
    name = name.upper().lstrip("$").replace("PMTK", "")
    name = "0" * (3 - len(name)) * name.isdigit() + name
    if name in REPORTS:
        raise ValueError("PMTK%s is sent by the receiver, not to it" % name)
    return name
