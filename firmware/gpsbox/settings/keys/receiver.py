from gpsbox.settings.kinds import unless, whole

KEYS = (("baud", unless("auto", whole(1200, 115200)), "auto", "the receiver's baud rate"),)
