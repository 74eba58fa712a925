"""What each sentence holds. To add a sentence, or a form of one, add a line to the first table."""

from array import array

from gpsbox.compat import const
from gpsbox.nmea import epoch, reader

# A name, its kind, a character per field, and an example. The sentence may end anywhere after a |.
# The first layout that fits is used.
_SENTENCES = const("""
GSV uuU1ezr1ezr1ezr1ezr4                 3,1,09,04,05,120,41,05,36,247,47,1
GSA ?3LLLLLLLLLLLL|PHV4                  A,3,05,07,18,,,,,,,,,,2.2,1.3,1.7,1
GSA ?3|LLLLLLLLLLLLLLLLLLLLLLLLPHV4      A,3,05,07,18,2.2,1.3,1.7
GGA tyYxXqnHam|gm#___                    085733.34,6016.3100,N,02458.3769,E,1,08,1.0,29.7,M,18.6,M,,
RMC tfyYxXkcd|#?f__                      085733.348,A,6016.3100,N,02458.3769,E,0.50,333.87,170102,,,A,V
VTG cT#mkN|hKf                           333.87,T,,M,0.50,N,0.9,K,A
VTG cTkNhK|A                             333.87,T,0.50,N,0.9,K,Y (Cirocomm)
VTG c#kh|                                054.7,034.4,005.5,010.2 (before NMEA 2.3)
GLL yYxX|tff                             6016.3100,N,02458.3769,E,085733.34,A,A
ZDA tDMC|##                              061724.46,17,04,2003,00,00
ZDA tZ|##                                085732.80,17012002,00,00 (iTrax)
GNS tyYxXFnHa|g#___                      120213.000,5957.0062,N,01100.6429,E,NDD,11,1.3,168.9,39.5,,,V
GST t####ij|l                            131519.00,11,,,,0.70,0.49,1.1
FOM o|                                   3 (after $PFST,FOM)
""")

# A field's character; its slot (- for none, + for the next free one); its largest value, or the letters
# allowed; and its flags:
#   letters     gives the set of them: bit 1 for A, and so on    many    may have several
#   hemisphere  gives the angle before it its sign               six     has six digits; with point, hhmmss
#   point       may have decimals                                milli   is kept in thousandths
#   clamp       stops at the limit instead of failing            last    may end the sentence
#   id          at the sentence's end, a system or signal id     listed  is skipped once the DOPs start
_FIELDS = const("""
t TIME       235961     point six
d DATE       311299     six
D DATE       31
M MONTH      12
C YEAR       9999
Z DATE       31129999
y LAT        9000       point angle
Y LAT        NS         hemisphere
x LON        18000      point angle
X LON        EW         hemisphere
a ALT        999999     point milli signed
g GEOID      9999       point milli signed
k KNOTS      99999      point milli
h KMH        199999     point milli
c COURSE     360        point milli
n SATS       255
3 DIMENSIONS 3
P PDOP       999999     point milli
H HDOP       999999     point milli
V VDOP       999999     point milli
i LAT_ERROR  999999     point milli clamp
j LON_ERROR  999999     point milli clamp
l ALT_ERROR  999999     point milli clamp
o MERIT      999999     point milli clamp signed
q FLAGS      9          quality
f FLAGS      ADEFMNPRSV
F FLAGS      ADEFMNPRS  many
A ANTENNA    YNSP
m -          M
T -          T
N -          N
K -          K
? -          ABCDEFGHIJKLMNOPQRSTUVWXYZ
# -          999999     point clamp signed
_ -          0          skip
L +          999        listed
u +          99
U +          255        last
1 +          999        id last
e +          90         point signed
z +          360        point
r +          99         point last
4 -          15         id last
. -          0          letters extra last
""")

_QUALITIES = "NADPRFEMSD"  # GGA's digits, as the other sentences' mode letters
_FIRST_FREE_SLOT = const(5)
_NO_SLOT = const(29)


def _letters(text: str) -> int:
    return sum(1 << (ord(letter) & 31) for letter in text)


def compile_layouts() -> "tuple[array[int], int]":
    """The tables as the reader walks them, and where the layouts start.

    A layout is its name, its kind, where the next starts, and a rule per field. A name of 0 is the end.
    """
    table = [10 ** (6 - place) for place in range(7)] + [0] + [_letters(mode) for mode in _QUALITIES]
    fields = {}
    for row in _FIELDS.strip().split("\n"):
        char, slot, limit = row.split()[:3]
        flags = row.split()[3:] + ["letters"] * limit.isalpha()
        value = _letters(limit) if limit.isalpha() else int(limit)
        if value not in table:
            table.append(value)
        rule = sum(1 << reader.FLAGS.split().index(flag) for flag in flags) | table.index(value) << 21
        fields[char] = rule, slot
    first = len(table)
    for row in _SENTENCES.strip().split("\n"):
        name, layout = row.split()[:2]
        rules: list[int] = []
        free, last = _FIRST_FREE_SLOT, 0
        for char in layout + ".":
            if char == "|":
                last = 1
                rules[-1] |= last
                continue
            rule, slot = fields[char]
            index = free if slot == "+" else getattr(epoch, slot, _NO_SLOT)
            free += slot == "+"
            rules.append(rule | last | index << 16)
        code = ord(name[0]) << 16 | ord(name[1]) << 8 | ord(name[2])
        table += [code, epoch.KINDS.split().index(name), len(table) + 3 + len(rules)] + rules
    return array("i", table + [0]), first
