"""``bristolbay serve``."""

from typing import Annotated

from typer import Option


def command(
    host: Annotated[str, Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="The port.")] = 8000,
) -> None:
    """Serve the game to browsers."""
    import uvicorn

    from bristolbay.web.server import application

    print(f"Play at http://{host}:{port}/", flush=True)
    uvicorn.run(application(), host=host, port=port, log_level="warning")
