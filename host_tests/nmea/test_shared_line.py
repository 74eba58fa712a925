"""A boat's line: instruments that echo the position, AIS, tag blocks, and sentences that run on."""

import pytest

from host_tests.nmea.streams import Listener, column, decode, line, stream

NOON = 43200
AIS = b"!" + line("AIVDM,1,1,,A,15M67FC000G?ufbE`FepT@3n00Sa,0")[1:]
TAG = b"\\" + line("s:mast,c:1750000000")[1:-2] + b"\\"


def said(name, second, decimals=2, status="A", noon=NOON):
    """A sentence such as GPRMC, from a boat whose latitude tells the second."""
    at = (noon + second) % 86400
    time = f"{at // 3600:02}{at // 60 % 60:02}{at % 60:02}" + ("." + "0" * decimals) * bool(decimals)
    place = f"{5030 + second / 100:.{decimals + 2}f},N,00107.0000,W"
    return {
        "RMC": f"{name},{time},{status},{place},5.0,0.0,150625,,",
        "GGA": f"{name},{time},{place},{int(status == 'A')},08,0.9,2.0,M,47.0,M,,",
        "GNS": f"{name},{time},{place},AN,08,0.9,2.0,47.0,,",
        "GLL": f"{name},{place},{time},{status}",
    }[name[2:]]


def receiver(second, talker="GP", **how):
    return [said(talker + "RMC", second, **how), said(talker + "GGA", second, **how)]


def untimed(second):
    return f"IIGLL,{5030 + second / 100:.2f},N,00107.00,W"


def track(fixes):
    """The second of each valid fix, by its latitude."""
    return [round((fix["lat_e7"] / 1e7 - 50.5) * 6000) for fix in fixes if fix["valid"]]


@pytest.fixture(params=["file", "live", "live with pauses"])
def hear(request):
    """Decodes bursts of sentences as `convert` does, or as the box does."""

    def run(bursts):
        listener = Listener(eager=request.param != "file")
        for burst in bursts:
            listener.hear(*burst)
            if request.param == "live with pauses":
                listener.flush()
        listener.flush()
        return listener

    return run


@pytest.mark.parametrize("lag", [1, 2, 7, 30])
@pytest.mark.parametrize("in_mid_epoch", [False, True])
@pytest.mark.parametrize(
    ("names", "decimals"),
    [
        (["IIRMC"], 2),
        (["ECGLL", "ECGGA"], 0),
        (["GNGNS"], 3),
        (["GPGLL"], 2),
        (["GPGGA"], 2),
        (["GPRMC"], 0),
    ],
)
def test_an_echo_is_dropped_and_counted(hear, names, decimals, lag, in_mid_epoch):
    bursts = []
    for second in range(80):
        first, last = receiver(second)
        echo = [said(name, second - lag, decimals) for name in names]
        bursts += [[first, *echo, last]] if in_mid_epoch else [[first, last], echo]
    listener = hear(bursts)
    assert track(listener.fixes) == list(range(80))
    assert set(column(listener.fixes, "alt_mm")) == {2000}
    assert (listener.faults, listener.damaged) == ({"echo": 80 * len(names)}, 0)


def test_an_echo_is_known_over_midnight(hear):
    listener = hear([*receiver(n, noon=86395), said("IIRMC", n - 3, noon=86395)] for n in range(12))
    assert track(listener.fixes) == list(range(12))


def test_an_echo_without_a_time_is_dropped(hear):
    listener = hear(burst for n in range(9) for burst in (receiver(n), [untimed(n - 2)]))
    assert (track(listener.fixes), listener.faults) == (list(range(9)), {"echo": 9})


@pytest.mark.parametrize("lag", [1, 3])
def test_an_echo_that_looks_just_like_the_receiver_comes_through_only_once(hear, lag):
    listener = hear(burst for n in range(150) for burst in (receiver(n), receiver(n - lag)))
    assert track(listener.fixes) == [0, -lag, *range(1, 150)]


@pytest.mark.parametrize("back", [2, 3, 18, 1300])
@pytest.mark.parametrize("echoed", [False, True])
def test_the_receiver_may_step_back(hear, back, echoed):
    seconds = [*range(10), *range(10 - back, 30 - back)]
    echoes = [[said("IIRMC", second)] * echoed for second in [-3, -2, -1, *seconds]]
    bursts = [receiver(second) + echo for second, echo in zip(seconds, echoes, strict=False)]
    assert track(hear(bursts).fixes) == seconds


def test_the_receiver_may_step_back_again_once_its_double_has_gone(hear):
    seconds = [5, 2, 6, 3, *range(7, 80), 70, 71]
    assert track(hear(map(receiver, seconds)).fixes) == [5, 2, *range(6, 80), 70, 71]


def test_a_receiver_whose_sentences_take_turns_may_step_back(hear):
    seconds = [*range(12), *range(4, 16)]
    names = ["INRMC", "INGLL", "INRMC", "INGGA"]
    listener = hear([said(names[second % 4], second)] for second in seconds)
    assert (track(listener.fixes), listener.faults) == (seconds, {})


def test_an_instrument_may_lag_by_more_than_another_receiver(hear):
    assert track(hear([[said("GPGGA", 55), said("IIGLL", 0)]]).fixes) == [55]
    assert track(hear([[said("GPGGA", 55), said("GNGLL", 0)]]).fixes) == [55, 0]


def test_the_receiver_may_change_its_talker(hear):
    listener = hear(receiver(n, "GP" if n < 4 or n > 7 else "GN") for n in range(12))
    assert (track(listener.fixes), listener.faults) == (list(range(12)), {})


@pytest.mark.parametrize("lag", [1, 4])
def test_an_instrument_takes_over_while_the_receiver_is_silent(hear, lag):
    listener = hear(receiver(n) * (not 5 <= n < 20) + [said("IIRMC", n - lag)] for n in range(25))
    assert track(listener.fixes) == [*range(20 - lag), *range(20, 25)]


def test_an_instrument_takes_over_from_a_receiver_without_a_fix(hear):
    listener = hear([*receiver(n, status="AV"[n >= 5]), said("IIRMC", n - 2)] for n in range(20))
    assert track(listener.fixes) == list(range(18))
    assert column(listener.fixes, "valid")[-13:] == [True] * 13


def test_an_instrument_without_a_time_takes_over_too(hear):
    listener = hear([receiver(0), receiver(1), *([untimed(n)] for n in range(2, 9))])
    assert track(listener.fixes) == [0, 1, 5, 6, 7, 8]


@pytest.mark.parametrize("checksums", [True, False])
def test_ais_and_tag_blocks_are_other_sentences(checksums):
    listener, others, lines = Listener(checksums=checksums), [], []
    listener.on_other = lambda text, n: others.append(bytes(text[:n]))
    listener.on_line = lambda text, n: lines.append(bytes(text[:n]).decode())
    first, last = receiver(0)
    listener.hear(TAG, first, AIS, TAG, AIS, last).flush()
    assert (listener.sentences, listener.faults) == (6, {})
    assert others == [AIS[:-5]] * 2
    assert lines == ["$" + first, "$" + last]
    assert listener.fixes == decode(first, last)


def test_only_a_dollar_starts_a_position():
    assert decode(b"!" + line(said("GPRMC", 0))[1:]) == []


@pytest.mark.parametrize("between", [b"", b",1750000000123\n", b" 12:00:01\r\n", b'"\n"', b"\0", AIS[:-2]])
@pytest.mark.parametrize("piece", [1, 7, 1000])
def test_a_good_checksum_ends_a_sentence(between, piece):
    bodies = [body for second in range(3) for body in receiver(second)]
    data = stream(*(line(body)[:-2] + between for body in bodies))
    listener = Listener()
    for at in range(0, len(data), piece):
        listener.hear(data[at : at + piece])
    listener.flush()
    assert (listener.fixes, listener.damaged) == (decode(*bodies), 0)


def test_a_star_in_a_text_does_not_end_it():
    listener = Listener().hear("GPTXT,01,01,02,**AB** 5*4 ok!")
    assert (listener.sentences, listener.faults) == (1, {})
