"""The settings' values. tables/settings.txt says what each means, and which values it takes."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any


class Settings:
    """Each setting is an attribute, which is None while it is not set. `keys.py` changes them."""

    logger: bool
    timing: bool
    watchdog: bool
    greeting: bool
    checksums: bool
    not_before: "tuple[int, int, int] | None"
    uart_buffer: int

    uart: int
    pin_tx: int
    pin_rx: int
    pin_pps: "int | None"
    pin_event: "int | None"
    pin_event2: "int | None"
    pin_out: "int | None"
    pin_reset: "int | None"
    pin_wake: "int | None"
    pin_button: "int | None"
    pin_led: "int | str | None"
    spi: "int | None"
    pin_sck: "int | None"
    pin_mosi: "int | None"
    pin_miso: "int | None"
    pin_cs: "int | None"

    receiver: "str | None"
    baud: "int | None"
    baud_search: bool
    datum: "str | None"
    rx_rate: "int | None"  # ms between fixes
    rx_sentences: "dict[str, int] | None"  # every how many fixes each comes
    rx_motion: "str | None"
    rx_systems: "list[str] | None"
    rx_sbas: "bool | None"
    rx_datum: "str | None"
    rx_pps: "str | None"
    rx_cable_delay: "int | None"  # ps
    rx_pulse_length: "int | None"  # ms
    rx_polarity: "str | None"
    rx_survey: "int | None"
    rx_position: "tuple[int, int, int] | None"  # 1e-7 degrees, and metres
    rx_send: "list[str] | None"
    rx_aid: bool
    rx_prefix: str

    capture: str
    pps_edge: str
    cable_delay: int  # ns
    capture_delay: "int | None"  # ns
    holdover_limit: int  # ms
    events: bool
    event_edge: str
    event2_edge: str
    event_dead_time: int  # us
    event_format: str
    trace: bool
    nmea: bool
    pulse: "tuple[int, int, int] | None"  # a plan of timing/pulse_words.py
    pulse_polarity: str
    pulse_limit: int  # us

    wifi_mode: str
    wifi_name: "str | None"
    wifi_password: "str | None"
    ip_address: "tuple[str, str] | None"  # with its mask
    ip_gateway: "tuple[str, str] | None"
    hostname: str
    web: bool
    web_port: int
    web_password: "str | None"
    nmea_port: "int | None"
    ntp: bool
    ntp_port: int
    ntp_coarse: bool

    log_start: str
    log_name: str
    log_to: str
    log_gpx: bool
    log_nmea: bool
    log_daily: bool
    log_size: int  # kB
    log_buffer: int
    sync_interval: int  # ms
    min_interval: int  # ms
    min_distance: int  # mm
    max_interval: int  # ms
    max_distance: int  # mm
    max_hdop: int  # thousandths
    min_sats: int

    def __init__(self, defaults: "dict[str, str]") -> None:
        from gpsbox.settings import keys

        self.defaults = defaults  # the board's, which go before the table's
        self.texts: dict[str, str] = {}  # what the user has written, by name
        self.unsaved: list[str] = []  # the names of those changed since the files were read
        self.problems: list[str] = []  # one line for each thing that is wrong
        self.folder: str | None = None  # of the file that `save` writes
        self.ram: int | None = None  # the bytes that the board has for them; see room.py
        self.wired = False  # whether the board has Ethernet, whose NTP needs more of them
        keys.apply_defaults(self)

    def uses_network(self) -> bool:
        return bool(self.web or self.nmea_port or (self.ntp and self.timing))

    def __getitem__(self, name: str) -> "Any":
        """For a name that is data, as when a user has typed it."""
        return getattr(self, name)
