"""`noisygate app`: start the app from wherever the package is installed."""

import os
import signal
import socket
import sys
from pathlib import Path
from typing import Annotated

import typer

from noisygate.cli.inputs import open_model
from noisygate.errors import NoisyGateError

_PACKAGE = Path(__file__).resolve().parents[1]
_FIRST_PORT = 8501
_PORTS_TRIED = 100


def app(
    model: Annotated[Path | None, typer.Argument(metavar="[MODEL]", help="A model file to open.")] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next free one.")
    ] = None,
    address: Annotated[
        str,
        typer.Option(help="Where to listen. Any other than this computer's own makes it a shared server."),
    ] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser tab.")] = False,
) -> None:
    """Start the app in your browser."""
    from streamlit.web import cli

    from noisygate.ui import hosting

    port = _free_port(address, port)
    if model is not None:
        os.environ[hosting.FIRST_MODEL_SETTING] = model_id = _keep(model)
        _print_link_at_start(address, model_id)
    options = streamlit_options(address, port, no_browser)
    for request in (signal.SIGINT, signal.SIGTERM):
        signal.signal(request, _stop)
    cli.main(["run", str(_entry_script()), *options], prog_name="streamlit")


def _stop(*_: object) -> None:
    """Once it has shut down, the web server passes the signal on. Being told to stop is no failure."""
    print("  Stopping...")
    sys.exit(0)


def streamlit_options(address: str, port: int, no_browser: bool) -> list[str]:
    """What is added to the settings in .streamlit/config.toml."""
    from streamlit.web.server.server_util import get_display_address

    from noisygate.ui.hosting import is_shared

    options: dict[str, object] = {"server.address": address, "server.port": port}
    # Without this, Streamlit asks an outside service for the machine's public address.
    options["browser.serverAddress"] = get_display_address(address)
    if no_browser:
        options["server.headless"] = "true"
    # The host names of a shared server are not known here, and it has no list of models to protect.
    if "STREAMLIT_SERVER_ALLOWED_HOSTS" not in os.environ:
        if is_shared(address, headers={}):
            options["server.allowedHosts"] = "*"
        elif address not in ("127.0.0.1", "localhost"):
            options["server.allowedHosts"] = address
    return [f"--{name}={value}" for name, value in options.items()]


def _print_link_at_start(address: str, model_id: str) -> None:
    """The base path and HTTPS may be set in several places, so this waits until Streamlit has read them."""
    from streamlit import config

    from noisygate.ui.core.web_server import root_url

    def print_link() -> None:
        stop_waiting()
        typer.echo(f"The model's link: {root_url(address)}/draw?model={model_id}", err=True)

    stop_waiting = config.on_config_parsed(print_link, force_connect=True)


def _entry_script() -> Path:
    """A wheel carries the app inside the package; a checkout has it at the top."""
    packaged = _PACKAGE / "_app" / "elicit_app.py"
    return packaged if packaged.exists() else _PACKAGE.parent / "elicit_app.py"


def _keep(path: Path) -> str:
    from noisygate.ui.core.visit import Visit
    from noisygate.ui.hosting import server_store

    return Visit(server_store(), is_shared=False).create(open_model(path), f"Opened {path.name}")


def _free_port(address: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in [wanted] if wanted else range(_FIRST_PORT, _FIRST_PORT + _PORTS_TRIED):
        try:
            with socket.create_server((address, port), family=family):
                return port
        except OSError as error:
            reason = (error.strerror or "").partition(" (")[0]
    raise NoisyGateError(
        f"the app cannot listen on {address}, port {port}: {reason}. Choose another --port or --address."
    )
