"""Which host names the app answers to, by itself and behind a reverse proxy."""

import signal
from contextlib import closing
from http.client import HTTPConnection

import pytest
from playwright.sync_api import expect

from tests.browser import PATIENCE, free_port, is_admitted, run_pim, set_slider, wait_for_model
from tests.nginx import HOST, reverse_proxy
from tests.ui.screen import csv_of, explore, go_to, open_upload, tasks


def test_by_default_only_the_names_of_this_machine_are_admitted(app):
    assert [is_admitted(app, name) for name in ("localhost", "127.0.0.1", HOST)] == [True, True, False]


def test_under_another_name_the_page_says_why_it_stays_shut(app):
    with closing(HTTPConnection(app.url.removeprefix("http://"))) as connection:
        connection.request("GET", "/", headers={"Host": HOST})
        answer = connection.getresponse()
        assert answer.status == 403 and b"--public-url" in answer.read()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_app_quietly(visit, stop):
    with run_pim("app") as server:
        explore(visit, server.url)
        server.process.send_signal(stop)
        assert server.process.wait(PATIENCE) == 0
        assert len(server.output.strip().splitlines()) == 1, server.output


def test_behind_nginx_with_https_and_a_path(visit, tmp_path):
    outer, inner = free_port(), free_port()
    url = f"https://{HOST}:{outer}/mining"
    with reverse_proxy(tmp_path, outer, inner), run_pim("app", "--public-url", url, port=inner) as server:
        page = visit(f"{url}/", ignore_https_errors=True)
        wait_for_model(page)
        open_upload(page, "mine.csv", csv_of({"abc": 3, "ab": 1}))
        set_slider(page, "Top k", 2)
        assert tasks(page) == set("ab")
        go_to(page, "Compare")
        page.wait_for_url(f"{url}/compare?log=upload*")
        page.get_by_role("button", name="Research").click()
        expect(page.get_by_role("link", name="Trade-off")).to_be_visible()
        expect(page.get_by_role("link", name="Study")).to_have_count(0)
        assert f"Address to share: {url}/" in server.output
        assert not is_admitted(server, "other.localhost", "/mining")
    assert (tmp_path / "access.log").read_text() == ""


def test_streamlits_own_variable_sets_the_path(visit):
    with run_pim("app", env={"STREAMLIT_SERVER_BASE_URL_PATH": "tools/pim"}) as server:
        page = explore(visit, f"{server.url}/tools/pim/")
        assert len(tasks(page)) > 5
        assert f"running at {server.url}/tools/pim " in server.output
