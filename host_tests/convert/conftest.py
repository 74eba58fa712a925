import pytest

from host_tests.convert.samples import gpsbox


@pytest.fixture(scope="module")
def convert(tmp_path_factory):
    path = tmp_path_factory.mktemp("convert") / "input"

    def run(data, *options, to="csv"):
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return gpsbox("convert", path, "--to", to, *options)

    return run
