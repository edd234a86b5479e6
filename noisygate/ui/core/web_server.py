"""What is added to Streamlit's web server: a first page for older browsers, and guards on every request."""

import re
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from importlib.resources import files
from pathlib import Path

from starlette.formparsers import MultiPartParser
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import cli_util, config
from streamlit.web.server.server_util import get_display_address, get_url
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from noisygate.ui.hosting import is_shared

_UNKNOWN_HOST = (
    "noisygate does not answer to this host name. "
    "Whoever runs the server can add the name to STREAMLIT_SERVER_ALLOWED_HOSTS."
)
# The addresses of pages, as against those of files and of Streamlit's services.
_PAGE = re.compile(r"/([^/.]*|index\.html)")


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Starlette would move an upload over 1 MB to a temporary file. Streamlit limits its size already.
    MultiPartParser.spool_max_size = sys.maxsize
    _split_hosts_at_commas()
    # Streamlit reads its settings again whenever a config.toml changes.
    config.on_config_parsed(_split_hosts_at_commas, force_connect=True)
    if not config.get_option("server.headless"):  # Streamlit opens no browser for an `st.App`.
        is_named = config.is_manually_set("browser.serverAddress")
        address = config.get_option("browser.serverAddress" if is_named else "server.address")
        cli_util.open_browser(root_url(address or "localhost"))
    yield


def root_url(address: str) -> str:
    """Where a browser finds the app that listens on this address."""
    host = get_display_address(address)
    return get_url(f"[{host}]" if ":" in host else host)


def _split_hosts_at_commas() -> None:
    hosts = " ".join(config.get_option("server.allowedHosts")).replace(",", " ").split()
    config.set_option("server.allowedHosts", hosts)


def _answering_first(streamlit: ASGIApp) -> ASGIApp:
    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        # Streamlit checks the host of a WebSocket by itself.
        response = _own_response(Request(scope)) if scope["type"] == "http" else None
        await (response or streamlit)(scope, receive, send)

    return answer


MIDDLEWARE = [Middleware(_answering_first)]


def _own_response(request: Request) -> Response | None:
    """None leaves the request to Streamlit."""
    base = f"/{config.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    path = request.scope["path"]
    # A monitor may ask for the server's health under any name.
    if not is_host_allowed(request.headers.get("host")) and path != f"{base}/_stcore/health":
        return PlainTextResponse(_UNKNOWN_HOST, 400)
    is_for_metrics = path.startswith(f"{base}/_stcore/metrics")
    if is_for_metrics and is_shared(config.get_option("server.address"), request.headers):
        return PlainTextResponse("Not Found", 404)
    if request.method == "GET" and path.startswith(base) and _PAGE.fullmatch(path, len(base)):
        return HTMLResponse(_first_page(), headers={"Cache-Control": "no-cache"})
    return None


@cache
def _first_page() -> str:
    """Streamlit's scripts are modules, which wait for the whole page. So ours runs before them."""
    page = (files("streamlit") / "static" / "index.html").read_text(encoding="utf-8")
    addition = (Path(__file__).parent / "browser" / "older_browsers.html").read_text(encoding="utf-8")
    return page.replace("</body>", f"{addition}</body>")
