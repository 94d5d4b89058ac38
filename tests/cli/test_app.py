import socket
from types import SimpleNamespace

import psutil
import pytest
from click.testing import CliRunner

from pim.base import network
from pim.cli import main
from pim.session.hosting import Hosting
from pim.session.settings import Settings, write_settings
from pim.ui.widgets import navigation


def refusal(*arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), "--no-browser"])
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    return result.stderr


def test_a_missing_log_is_refused_before_the_server_starts(tmp_path):
    assert "no file or folder" in refusal(tmp_path / "absent.xes")


def test_reading_options_without_a_log_are_refused():
    assert "name one" in refusal("--lifecycle", "split")


@pytest.mark.parametrize(("saved", "top_k"), [(False, 20), (True, None)])
def test_flags_and_saved_settings_say_how_the_named_logs_open(tmp_path, monkeypatch, saved, top_k):
    log, file, hosting = tmp_path / "log.csv", tmp_path / "saved.json", Hosting()
    log.touch()
    file.write_text(write_settings(Settings()))
    monkeypatch.setattr("pim.session.hosting.HOSTING", hosting)
    monkeypatch.setattr("pim.ui.server.serve", lambda *_, **__: None)
    result = CliRunner().invoke(main, [str(log), "--case", "Order", *["--settings", str(file)] * saved])
    assert result.exit_code == 0
    named, sample = (hosting.opening_view(hosting.menu[key]) for key in ("log.csv", "help-desk"))
    assert (named.reading.case, named.top_k, sample.reading.case) == (("Order",), top_k, None)


def test_a_busy_port_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as other:
        assert "in use" in refusal("app", "--port", other.getsockname()[1])


def test_the_app_listens_on_this_machine_alone(app):
    sockets = psutil.Process(app.process.pid).net_connections()
    assert {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_the_address_to_share_is_one_that_others_can_type(monkeypatch):
    adapters = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "cable": "10.0.0.2", "wifi": "192.168.1.7"}
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in adapters.items()}
    states = {name: SimpleNamespace(isup=name != "cable") for name in adapters}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert network.network_addresses() == ["192.168.1.7", "172.17.0.1"]
    assert network.shared_url("0.0.0.0", 8501) == "http://192.168.1.7:8501"
    assert network.shared_url("::1", 8501) == "http://[::1]:8501"


@pytest.mark.parametrize(
    ("address", "hosts", "is_workshop"),
    [
        ("127.0.0.1", ["localhost"], False),
        ("0.0.0.0", ["localhost"], True),
        (None, ["localhost"], True),
        ("127.0.0.1", ["mining.example"], True),
        ("127.0.0.1", [], True),
    ],
)
def test_streamlit_started_by_hand_for_an_open_address_is_a_workshop_too(monkeypatch, address, hosts, is_workshop):
    monkeypatch.setattr("streamlit.get_option", {"server.address": address, "server.allowedHosts": hosts}.get)
    assert navigation.is_workshop() == is_workshop


@pytest.mark.parametrize("url", ["", "example.org", "ftp://example.org", "https://a.org/?x", "https://a.org/../b"])
def test_a_public_url_that_is_none_is_refused(url):
    assert "--public-url needs" in refusal("app", "--public-url", url)


def test_a_public_url_is_taken_apart():
    assert network.PublicUrl.parse("HTTPS://A.org:8443/x/Y/") == ("https://a.org:8443", "a.org", "/x/Y")
    assert network.PublicUrl.parse("http://[::1]") == ("http://[::1]", "::1", "")
