"""The page, the solo game's protocol and the classes, over HTTP."""

import asyncio
from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, TypeVar

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from bristolbay.web import guards
from bristolbay.web.classes.school import UPLOADS, School
from bristolbay.web.classes.store import Store
from bristolbay.web.guards import Bodies, RateLimit, RefusalError, address_of
from bristolbay.web.json_objects import object_in
from bristolbay.web.protocol import answer
from bristolbay.web.workers import Worker
from bristolbay.web.years import OfferedYears
from bristolbay.world.errors import InputError

T = TypeVar("T")

PAGE = Path(__file__).parent / "page"
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


class Pages(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(HEADERS)
        if str(arguments[0]).endswith(".js"):  # Windows may list another type for these.
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response


async def _refused(request: Request, error: Exception) -> Response:
    status = error.status if isinstance(error, RefusalError) else 400
    return JSONResponse({"error": str(error).encode(errors="replace").decode()}, status)


async def _while_wanted(request: Request, work: Awaitable[T]) -> T:
    """Work that is dropped if its sender leaves."""
    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


def _require_affordable(request: str) -> None:
    """Of a solo game. A request that cannot be read here is refused by the protocol."""
    fields = object_in(request) or {}
    game, scenario = fields.get("game"), fields.get("scenario")
    trial = fields.get("ask") == "trial" and not game
    guards.require_affordable_text(game or scenario, many_seasons=trial)


def application(store: Store | None = None, years: OfferedYears | None = None) -> Starlette:
    """Without a store, classes last only as long as the server."""
    school, rate = School(store or Store(None)), RateLimit(guards.UNKEYED)
    solo, bodies = [Worker(100), Worker(100)], Bodies()
    year_files = (years or OfferedYears()).files()

    async def play(request: Request) -> Response:
        rate.count(address := address_of(request))
        worker = solo[hash(address) % len(solo)]  # Always the one that keeps this player's game.
        async with bodies.text_of(request, guards.GAME_BYTES) as body:
            _require_affordable(body)
            reply = await _while_wanted(request, worker.run(answer, body))
        return Response(reply, media_type="application/json")

    async def in_class(request: Request) -> Response:
        action = request.path_params["action"]
        most = guards.GAME_BYTES if action in UPLOADS else guards.CLASS_BYTES
        async with bodies.text_of(request, most) as body:
            work = school.answer(action, body, address_of(request))
            droppable = action in ("what_if", "practice", "upload")
            return JSONResponse(await (_while_wanted(request, work) if droppable else work))

    def stop_work() -> None:
        workers = school.office.workers
        for worker in (*solo, workers.quick, *workers.slow):
            worker.close()

    async def real_year(request: Request) -> Response:
        if not (text := year_files.get(f"year{request.path_params['which']}.json")):
            raise RefusalError(404, "this server has no counts of that year")
        return Response(text, headers=HEADERS, media_type="application/json")

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        stop_work()
        school.store.database.close()

    app = Starlette(
        routes=[
            Route("/ask", play, methods=["POST"]),
            Route("/class/ask/{action}", in_class, methods=["POST"]),
            Route("/year{which}.json", real_year),
            Mount("/", Pages(directory=PAGE, html=True)),
        ],
        exception_handlers={InputError: _refused, ClientDisconnect: _refused},
        lifespan=lifespan,
    )
    app.state.stop_work = stop_work
    return app
