"""A scripted participant who sends plain requests, for what needs no browser. What it enters is test data."""

import json
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener


class Reply(NamedTuple):
    status: int
    text: str


class Client:
    def __init__(self, url):
        self.url, self._opener = url, build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.consent = self.state()["wording"]["consent"]

    def request(self, path, body=None, content_type="application/json"):
        """GET, or POST if there is a body."""
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        try:
            response = self._opener.open(Request(f"{self.url}/{path}", data, {"Content-Type": content_type}))
        except HTTPError as refusal:
            response = refusal
        with response:
            return Reply(response.status, response.read().decode())

    def state(self):
        return json.loads(self.request("api/state").text)

    def agree(self):
        assert self.request("api/join", {"consent": self.consent}).status == 200
        self.number = self.state()["participant"]
        return self

    def answer(self, answers):
        """Return the status with which the server takes these answers."""
        return self.request("api/answers", {"participant": self.number, "answers": answers}).status
