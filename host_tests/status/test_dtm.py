import pytest

from gpsbox.nmea.dtm import is_wgs84

STATEMENTS = {
    "W84,,0.0,N,0.0,E,0.0,W84": True,
    "W84": True,
    "P90,,0000.000025,S,00000.000001,E,0.971,W84": True,
    "999,CH95,0.0010,N,0,E,,W84": True,  # 1.85 m
    "999,,-.00050000001,N,+0.0005,W,-1.9,W84": True,
    "999,,0.0011,N,0,E,0,W84": False,  # 2.04 m
    "999,,0.0008,N,0.0008,E,0,W84": False,  # 1.48 m each way
    "999,,0,N,0,E,-47.7,W84": False,
    "999,,1.0000,N,0,E,0,W84": False,
    "999,,99999999999999,N,0,E,0,W84": False,
    "999,,0.0.0,N,0,E,0,W84": False,
    "P90,,0,N,0,E,0,P90": False,
    "999,,,,,,,W84": False,
    "W72,,0.0,N,0.0,E,0.0,W84": False,
    "W72": False,
}


@pytest.mark.parametrize("fields", STATEMENTS)
def test_a_datum_within_2_m_is_wgs84(fields):
    body = f"$GNDTM,{fields}".encode()
    assert is_wgs84(bytearray(body + b"*00,,0,N,0,E,0,W84"), len(body)) == STATEMENTS[fields]
