"""Run the service under Uvicorn, in one process or in several."""

import ipaddress
import os
import pickle
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any

from seqdiv.errors import InputError, needs_extra
from seqdiv.service.settings import CLIENT_KEY, Settings, key_in
from seqdiv.spelling import option

with needs_extra("serve"):
    import uvicorn
    from starlette.types import ASGIApp

    from seqdiv.service.app import Service
    from seqdiv.service.monitoring import WORKERS_FOLDER

_SETTINGS_FILE = "SEQDIV_WORKER_SETTINGS"
_IDLE_SECONDS = 75  # longer than load balancers keep a connection, so that they are the ones to close it


def check_exposure(host: str, allow_no_key: bool) -> None:
    """Other machines may reach the service only with a key, unless the operator has said otherwise."""
    if not key_in(CLIENT_KEY) and not allow_no_key and not _is_loopback(host):
        raise InputError(
            f"{option('host', host)} lets other machines call the service. Put a key in {CLIENT_KEY}, "
            f"or give {option('allow_no_key')} if something else guards it."
        )


def _is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def uvicorn_options(settings: Settings, host: str, port: int) -> dict[str, Any]:
    return {
        "host": host,
        "port": port,
        "access_log": False,  # it would show query strings
        "proxy_headers": False,
        "ws": "none",
        "timeout_keep_alive": _IDLE_SECONDS,
        "timeout_graceful_shutdown": int(settings.timeout) + 5,
        "timeout_worker_healthcheck": 60,
    }


def serve(settings: Settings, host: str, port: int, workers: int) -> None:
    """Return after SIGTERM or Ctrl-C, once the running requests have finished."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # Uvicorn raises the signal again when it is done
    options = uvicorn_options(settings, host, port)
    if workers == 1:
        uvicorn.run(Service(settings).app(), workers=1, **options)
        return
    # Workers are new processes. They get the catalogue as it was read, even one that replaces a dead worker.
    with tempfile.TemporaryDirectory(prefix="seqdiv-") as folder:
        path = Path(folder, "settings.pickle")
        with path.open("wb") as file:
            pickle.dump(settings, file)
        os.environ.update({_SETTINGS_FILE: str(path), WORKERS_FOLDER: folder})
        uvicorn.run(f"{__name__}:{worker_app.__name__}", factory=True, workers=workers, **options)


def worker_app() -> ASGIApp:
    with open(os.environ[_SETTINGS_FILE], "rb") as file:
        return Service(pickle.load(file)).app()
