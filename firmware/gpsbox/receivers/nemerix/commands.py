"""Nemerix's commands; see arguments.py for the form of a row. `once` is never repeated."""

COMMANDS = (
    (
        "100 protocol=0|1 baud=1200|2400|4800|9600|19200|38400|57600 parity=0..2 ~ the serial port: "
        "protocol 0 NMEA, 1 binary; parity 0 none, 1 odd, 2 even ~ once"
    ),
    (
        "101 [x=-9999999..9999999:m y=-9999999..9999999:m z=-9999999..9999999:m] "
        "[clock_offset=-99999..999999:0.01_Hz] [time_of_week=0..604799:s] [week=0..9999] [channels=12..16] "
        "~ a start in ECEF and GPS time; it resets ~ once"
    ),
    (
        "103 sentence=GGA|GLL|GSA|GSV|RMC|VTG|ZDA|ALL period=0..9:s ...8 ~ how often sentences are sent; 0 "
        "is never"
    ),
    (
        "104 [latitude=<lat> ns=N|S longitude=<lon> ew=E|W altitude=-999999..999999:m] "
        "[clock_offset=-99999..999999:0.01_Hz] [time_of_week=0..604799:s] [week=0..9999] [channels=12..16] "
        "~ a start in latitude, longitude and GPS time; it resets ~ once"
    ),
    (
        "106 geoid=0|1 datum=0..218|500 [dx=-9999..9999:m dy=-9999..9999:m dz=-9999..9999:m "
        "flattening=6000000..12000000:millionths_over_290 major_axis=6000000..9000000:mm_over_6370_km] ~ "
        "the datum: 216 is WGS84, for which geoid 1 applies EGM96; 500 is the one given"
    ),
    (
        "107 message=300|301|302|303|304|ALL mode=0..3 ...4 ~ send orbit data: 0 no more, 1 now, 2 on a "
        "change, 3 both"
    ),
    (
        "108 sentence=GGA|GLL|GSA|GSV|RMC|VTG|ZDA ...7 ~ send these sentences each second, in this order, "
        "and no others"
    ),
    "110 mask=* ...11 ~ settings for the fix, each a mask and its value",
    (
        "111 [clear=0..255|HOT|WARM|COLD|FACTORY] ~ reset; bits 0 to 6: settings, almanac, ephemeris, "
        "ionosphere, place, time, clock; 7: at every reset ~ once"
    ),
    "112 mode=0|1 [off=5..10:s] ~ 0 full power; 1 low power, with the radio off between fixes",
    "113 ~ stop fixes until the next reset, for an upload",
    (
        "300 [satellite=1..32 e=<hex> health=<hex> toa=<hex> delta_i=<hex> omega_dot=<hex> root_a=<hex> "
        "omega_0=<hex> perigee=<hex> mean=<hex> mean_anomaly=<hex> af0=<hex> af1=<hex>] ~ read the almanac,"
        " or load a satellite's"
    ),
    "301 ~ read the ephemeris",
    "301 satellite=1..32 subframe=* ~ load a third of a satellite's ephemeris; give 113 first",
    (
        "302 [satellite=1..32 alpha_0=<hex> alpha_1=<hex> alpha_2=<hex> alpha_3=<hex> beta_0=<hex> "
        "beta_1=<hex> beta_2=<hex> beta_3=<hex>] ~ read or load the ionosphere's model"
    ),
    (
        "303 [satellite=1..32 a0=<hex> a1=<hex> delta_t_ls=<hex> tot=<hex> wnt=<hex> wn_lsf=<hex> dn=<hex> "
        "delta_t_lsf=<hex> blocks=<hex> time_offset=<hex>] ~ read or load the UTC parameters"
    ),
    "304 [health=<hex>] ...64 ~ read or load the satellites' health codes",
    "600 ~ the firmware's version",
    "601 ~ enter the flash loader ~ once",
    "603 ~ report the settings",
)

CHOICES = {
    "110": (
        "0 ~ zone ~ value=<zone> ~ the local time zone",
        "1 ~ max_pdop ~ value=0..100:tenths ~ beyond this there is no fix",
        "2 ~ max_hdop ~ value=0..100:tenths ~ beyond this there is no fix",
        "3 ~ max_vdop ~ value=0..100:tenths ~ beyond this there is no fix",
        "4 ~ min_snr ~ value=20..45:dBHz ~ weaker signals are not used",
        "5 ~ min_elevation ~ value=0..90:degrees ~ lower satellites are not used",
        "6 ~ noise_floor ~ value=400..1000 ~ the noise floor",
        "7 ~ navigation ~ value=1|2|4 ~ 1 automatic, 2 2D, 4 3D",
        "8 ~ altitude_2d ~ value=0..999999:m ~ the altitude in 2D mode",
        "9 ~ static ~ value=0|1 ~ 0 automatic, 1 static",
        "10 ~ max_altitude ~ value=0..999999:m ~ beyond this there is no fix",
    ),
    "301": (
        (
            "1 ~ clock ~ week=<hex> health=<hex> ura=<hex> tgd=<hex> iodc=<hex> toc=<hex> af2=<hex> "
            "af1=<hex> af0=<hex> ~ subframe 1"
        ),
        (
            "2 ~ orbit ~ iode=<hex> crs=<hex> delta_n=<hex> mean_anomaly=<hex> cuc=<hex> e=<hex> cus=<hex> "
            "root_a=<hex> toe=<hex> ~ subframe 2"
        ),
        (
            "3 ~ plane ~ cic=<hex> omega_0=<hex> cis=<hex> i_0=<hex> crc=<hex> perigee=<hex> "
            "omega_dot=<hex> iode=<hex> i_dot=<hex> ~ subframe 3"
        ),
    ),
}


def canonical(name: str) -> str:
    return name.upper().lstrip("$").replace("PNMRX", "")
