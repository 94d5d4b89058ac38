"""The routes of the participants' server: all that their browsers can ask for."""

import json
import logging
import secrets
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from pim.base.errors import InputError
from pim.study import questionnaire
from pim.study.participant import Participant
from pim.study.server import content
from pim.study.server.invitation import invitation
from pim.study.storage import Study

INVITATION = "/invitation"
LARGEST_REQUEST = 1_000_000
COOKIE_SECONDS = 365 * 24 * 3600
HEADERS = [
    ("Content-Security-Policy", "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:"),
    ("X-Content-Type-Options", "nosniff"),
    ("X-Frame-Options", "DENY"),
    ("Cache-Control", "no-store"),  # on a shared laptop, the next person must not get the last one's pages
]
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}  # Windows may know .js as plain text
_FOLDERS = {"browser": Path(__file__).with_name("browser"), "viewer": Path(__file__).parents[2] / "ui/widgets/viewer"}


@dataclass
class Visit:
    """One request. The cookie's token alone says whose answers it can reach."""

    study: Study
    token: str  # while it is empty, the response brings a new one
    given: dict[str, Any]  # from the path, or the JSON that was posted

    def participant(self) -> Participant:
        found = self.study.participant(self.token)
        if found is None:
            raise HTTPException(403, "Please agree to take part first.")
        return found

    def author(self) -> Participant:
        """Return the participant, unless the request comes from a tab that this browser's previous user left open."""
        found = self.participant()
        if self.given.get("participant") != found.number:
            raise HTTPException(403, "This page belongs to someone else.")
        return found


def _state(visit: Visit) -> object:
    return content.state(visit.study, visit.study.participant(visit.token))


def _picture(visit: Visit, for_phone: bool = False) -> object:
    try:
        return content.picture(visit.study, visit.participant(), for_phone, **visit.given)
    except LookupError:
        raise HTTPException(404) from None


def _join(visit: Visit) -> None:
    if visit.given.get("consent") != visit.study.wording.consent:
        raise HTTPException(403, "Please read the consent text again.")
    if visit.token:  # without a cookie, nobody could ever answer in this seat
        visit.study.join(visit.token)


def _save(visit: Visit) -> None:
    study, author = visit.study, visit.author()
    answers = questionnaire.checked(visit.given.get("answers"), study.logs, study.wording, author)
    if answers is None:
        raise HTTPException(400, "This answer does not belong to the study.")
    if questionnaire.changes_final(answers, author):
        raise HTTPException(409, "These answers are final.")
    study.save(author.number, answers)


def _withdraw(visit: Visit) -> None:
    visit.study.withdraw(visit.author().number)


def _hand_over(visit: Visit) -> None:
    visit.author()
    visit.token = ""


def participants_app(study: Study, link: str, base: str = "") -> Starlette:
    """Build the app. `link` is where participants reach it, and `base` the path in that link."""
    cookie = f"study-{study.id}"  # cookies ignore ports, so two studies on one machine need two names

    def answering(handle: Callable[[Visit], object]) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            given = await _posted(request) if request.method == "POST" else request.path_params
            visit = Visit(study, request.cookies.get(cookie, ""), given)
            response = Response(json.dumps(await run_in_threadpool(handle, visit)), media_type="application/json")
            if not visit.token:
                token, secure = secrets.token_hex(), request.url.scheme == "https"
                response.set_cookie(cookie, token, COOKIE_SECONDS, secure=secure, httponly=True, samesite="strict")
            return response

        return endpoint

    posts = {"join": _join, "answers": _save, "withdraw": _withdraw, "hand-over": _hand_over}
    files = {
        f"/{name}/{file.relative_to(folder).as_posix()}": file
        for name, folder in _FOLDERS.items()
        for file in folder.rglob("*")
    }
    index = files["/browser/index.html"].read_text("utf-8")

    def page(html: str) -> Response:
        return HTMLResponse(html.replace('="/browser/', f'="{base}/browser/'))

    return Starlette(
        routes=[
            *(_file(base + url, file) for url, file in files.items() if file.suffix in _TYPES),
            Route(base + INVITATION, lambda _: page(invitation(study.wording.title, link))),
            Route(base + "/api/state", answering(_state)),
            Route(base + "/api/pictures/{log:int}/{name}", answering(_picture)),
            Route(base + "/api/phone-pictures/{log:int}/{name}", answering(partial(_picture, for_phone=True))),
            *(Route(f"{base}/api/{name}", answering(handle), methods=["POST"]) for name, handle in posts.items()),
            Route("/{anything:path}", lambda _: page(index)),  # any other link opens the study, too
        ],
        exception_handlers={InputError: _unavailable},
    )


def _file(url: str, file: Path) -> Route:
    return Route(url, lambda _: FileResponse(file, media_type=_TYPES[file.suffix]))


async def _posted(request: Request) -> dict[str, Any]:
    """Read a request's body. Only JSON is accepted, which another site's page cannot post without asking first."""
    if request.headers.get("content-type") != "application/json":
        raise HTTPException(415)
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > LARGEST_REQUEST:
            raise HTTPException(413)
    try:
        return dict(json.loads(body))
    except (ValueError, TypeError, RecursionError):
        raise HTTPException(400) from None


def _unavailable(_: Request, error: Exception) -> Response:
    """Tell the browser to retry. The cause names a path, so only the facilitator's terminal gets it."""
    logging.getLogger(__name__).error("%s", error)
    return JSONResponse("The study is not available at the moment.", 503)
