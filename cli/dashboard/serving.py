"""The command that serves the dashboard, to this machine alone."""

import os
import signal
import socket
import sys
import warnings
import webbrowser
from importlib.metadata import PackageNotFoundError, version
from threading import Thread
from typing import Annotated

import typer

from tierbid.errors import InputError

HOST = "127.0.0.1"
SCENARIO_VARIABLE = "TIERBID_DASHBOARD_SCENARIO"
_EXTRA = ("solara", "solara-assets", "altair")
_SOLARA_SETTINGS = {
    "SOLARA_APP": "tierbid.cli.dashboard.page",
    "SOLARA_MODE": "production",
    "SOLARA_KERNEL_CULL_TIMEOUT": "5m",  # how long a market plays on after its page is lost
    "SOLARA_THEME_LOADER": "plain",
    "SOLARA_THEME_SHOW_BANNER": "false",
    # Solara would otherwise report its use, and fetch any script that is not installed.
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
    "SOLARA_ASSETS_CDN": "offline:/",
}


def dashboard(
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="SCENARIO", help="A scenario file or a preset's name to start from."
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Watch a market in the browser, round by round."""
    _require_extra()
    from tierbid.cli.dashboard.setup import Setup

    Setup(scenario)  # a mistake in the file belongs in the terminal
    with _listen(port) as listener:
        os.environ.update(_SOLARA_SETTINGS | {SCENARIO_VARIABLE: scenario or ""})
        address = f"http://{HOST}:{listener.getsockname()[1]}"
        # There is nothing to save, and an orderly end would wait for every page that is playing.
        signal.signal(signal.SIGINT, lambda *_: os._exit(0))
        print(address, flush=True)
        print("The dashboard is at that address. Press Ctrl-C to stop.", file=sys.stderr)
        _serve(listener, address if browser else None)


def _require_extra() -> None:
    try:
        for distribution in _EXTRA:
            version(distribution)
    except PackageNotFoundError:
        raise InputError(
            "the dashboard needs the extra 'dashboard'. In tierbid's folder, run: "
            'pip install ".[dashboard]"'
        ) from None


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"cannot use port {port}: {reason}; choose another with --port") from None


def _serve(listener: socket.socket, open_address: str | None) -> None:
    import uvicorn
    from solara.server.starlette import app  # reads the environment on import
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    for not_for_users in ("Cookies with samesite", r".*ComponentsView: `use_state` found"):
        warnings.filterwarnings("ignore", not_for_users, UserWarning)
    local_app = TrustedHostMiddleware(app, allowed_hosts=[HOST, "localhost"])
    config = uvicorn.Config(local_app, log_level="warning")
    server = uvicorn.Server(config)
    if open_address:
        # A text-mode browser would block until it is closed, and wait for this server.
        Thread(target=webbrowser.open, args=[open_address], daemon=True).start()
    serving = Thread(target=server.run, args=[[listener]], daemon=True)  # there, it takes no signal
    serving.start()
    while serving.is_alive():
        serving.join(0.5)  # on Windows, Ctrl-C does not interrupt a wait without end
    os._exit(1)
