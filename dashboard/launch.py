"""Starting the dashboard's server, with the settings of `.streamlit/config.toml` from any folder."""

import json
import os
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dashboard.resources import resource

FILE_VARIABLE = "ODMGM_OPEN"


def serve(file: Path | None, port: int | None, browser: bool, address: str | None, hosts: list[str]) -> None:
    from streamlit.web.cli import main

    settings = dict(_flattened(tomllib.loads((resource(".streamlit") / "config.toml").read_text())))
    settings["server.headless"] = not browser
    if port is not None:
        settings["server.port"] = port
    if address is not None:
        settings["server.address"] = address
        # Told the address to print, Streamlit does not ask an outside service for this machine's.
        settings["browser.serverAddress"] = [*hosts, address][0]
        settings["server.allowedHosts"] += [address, *hosts]
    if file is not None:
        os.environ[FILE_VARIABLE] = str(file.resolve())
    hosts = settings.pop("server.allowedHosts")
    flags = [
        f"--{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in settings.items()
    ]
    flags += [f"--server.allowedHosts={host}" for host in hosts]
    main(["run", str(Path(__file__).with_name("app.py")), *flags], prog_name="odmgm app")


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
