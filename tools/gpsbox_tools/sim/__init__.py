"""Simulated GPS receivers, written from their manuals and sharing nothing with the firmware."""

from datetime import datetime

from .airoha import Airoha
from .casic import Casic
from .device import Device
from .generic import Generic
from .itrax import Cirocomm, Itrax, Pcm3292
from .mtk import Mt3339, Mtk
from .nemerix import Nemerix
from .nmea import Epoch
from .receiver import Receiver
from .replay import Replay
from .route import Place, Route
from .ublox import Ublox, Ublox6, Ublox10

__all__ = ["FAMILIES", "Device", "Epoch", "Place", "Receiver", "Replay", "Route", "make_receiver"]

FAMILIES: dict[str, type[Receiver]] = {
    "itrax": Itrax,
    "cirocomm": Cirocomm,
    "pcm3292": Pcm3292,
    "mtk": Mtk,
    "mt3339": Mt3339,
    "nemerix": Nemerix,
    "airoha": Airoha,
    "casic": Casic,
    "ublox": Ublox,
    "ublox6": Ublox6,
    "ublox10": Ublox10,
    "generic": Generic,
}


def make_receiver(
    family: str,
    start: datetime,
    route: Route | None = None,
    seed: int = 0,
    baud: int | None = None,
    **knobs: object,
) -> Receiver:
    """A receiver switched on at the true time `start`. Further keywords set its knobs."""
    if family not in FAMILIES:
        raise ValueError(f"no receiver family {family!r}: there are {', '.join(FAMILIES)}")
    receiver = FAMILIES[family](start, route, seed, baud)
    for name, value in knobs.items():
        if name.startswith("_") or not hasattr(receiver, name):
            raise TypeError(f"the {family} receiver has no knob {name!r}")
        setattr(receiver, name, value)
    return receiver
