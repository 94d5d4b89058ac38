"""Pictures that were worked out ahead go to the browser as server-sent events.

A rerun cannot fetch them: Streamlit merges it with a click of the same moment, and then runs one fragment only.
"""

import json
import secrets
from weakref import WeakValueDictionary

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route

from pim.session.working_ahead import Neighbours

_offered: WeakValueDictionary[str, Neighbours] = WeakValueDictionary()  # by a secret that one visitor knows
_path: str | None = None  # None under `streamlit run`, which serves no routes of ours


def route(base_path: str) -> Route:
    global _path
    _path = f"{base_path}/ahead"
    return Route(f"{_path}/{{secret}}", _stream)


def offer(neighbours: Neighbours | None) -> str | None:
    """The address at which these can be fetched once, until this visitor's next offer."""
    st.session_state.neighbours = neighbours
    if neighbours is None or _path is None:
        return None
    _offered[secret := secrets.token_urlsafe()] = neighbours
    return f"{_path}/{secret}"


async def _stream(request: Request) -> Response:
    neighbours = _offered.pop(request.path_params["secret"], None)
    if neighbours is None:
        return Response(status_code=204)  # this tells an EventSource not to come back
    events = (f"data: {json.dumps(neighbour._asdict())}\n\n" for neighbour in iter(neighbours.get, None))
    return StreamingResponse(events, media_type="text/event-stream", headers={"Cache-Control": "no-store"})
