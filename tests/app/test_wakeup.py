"""rediss:// against a real Redis whose certificate is its own."""

import subprocess
from contextlib import closing

import pytest
from pydantic import ValidationError

from app.settings import Settings
from app.wakeup import Wakeup
from tests.servers import PrivateRedis, free_port


@pytest.fixture(scope="module")
def tls_broker(tmp_path_factory):
    """Its port, and its certificate, which is for the name localhost."""
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    make = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 "
        "-subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem"
    )
    subprocess.run(make.split(), cwd=folder, check=True, capture_output=True)
    tls = f"--tls-port {port} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no"
    with closing(PrivateRedis(folder, *tls.split())):
        yield port, folder / "cert.pem"


@pytest.mark.parametrize(
    ("host", "options", "trusted"),
    [
        ("localhost", "", False),
        ("localhost", "?ssl_ca_certs={}", True),
        ("127.0.0.1", "?ssl_ca_certs={}", False),
        ("127.0.0.1", "?ssl_ca_certs={}&ssl_check_hostname=false", True),
        ("127.0.0.1", "?ssl_cert_reqs=none", True),
        ("127.0.0.1", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_the_certificate_is_verified_unless_the_url_opts_out(tls_broker, host, options, trusted):
    port, certificate = tls_broker
    url = f"rediss://{host}:{port}/0{options.format(certificate)}"
    with closing(Wakeup(Settings(broker_url=url))) as wakeup:
        assert wakeup.broker_reachable() is trusted


@pytest.mark.parametrize("option", ["ssl_cert_reqs=no", "ssl_ca_certs=absent.pem"])
def test_a_tls_option_that_cannot_work_is_refused_at_the_start(option):
    with pytest.raises(ValidationError, match=option.partition("=")[0]):
        Settings(broker_url=f"rediss://localhost/0?{option}")
