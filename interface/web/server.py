"""The page and the protocol over HTTP."""

from pathlib import Path

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from bristolbay.web.protocol import answer

PAGE = Path(__file__).parent / "page"


async def _ask(request: Request) -> Response:
    reply = await run_in_threadpool(answer, (await request.body()).decode(errors="replace"))
    return Response(reply, media_type="application/json")


def application() -> Starlette:
    page = Mount("/", StaticFiles(directory=PAGE, html=True))
    return Starlette(routes=[Route("/ask", _ask, methods=["POST"]), page])
