import socket

import psutil
import pytest
from click.testing import CliRunner

from pim.cli import main
from pim.ui import network
from pim.ui.hosting import Hosting


def refusal(*arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), "--no-browser"])
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    return result.stderr


def test_a_missing_log_is_refused_before_the_server_starts(tmp_path):
    assert "no file or folder" in refusal(tmp_path / "absent.xes")


def test_a_busy_port_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as other:
        assert "in use" in refusal("app", "--port", other.getsockname()[1])


def test_the_app_listens_on_this_machine_alone(app):
    sockets = psutil.Process(app.process.pid).net_connections()
    assert {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_the_address_to_share_is_one_that_others_can_type(monkeypatch):
    monkeypatch.setattr(network, "network_address", lambda: "laptop")
    assert network.shared_url("0.0.0.0", 8501) == "http://laptop:8501"
    assert network.shared_url("::1", 8501) == "http://[::1]:8501"


@pytest.mark.parametrize(("address", "is_workshop"), [("127.0.0.1", False), ("0.0.0.0", True), (None, True)])
def test_streamlit_started_by_hand_on_an_open_address_is_a_workshop_too(monkeypatch, address, is_workshop):
    monkeypatch.setattr("streamlit.get_option", {"server.address": address}.get)
    assert Hosting().is_workshop == is_workshop
