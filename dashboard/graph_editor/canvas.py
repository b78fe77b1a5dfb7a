"""The canvas component, and the queue through which its requests reach Python.

The script numbers its requests and keeps sending all that Python has not acknowledged. So each is carried
out once and in order, however many runs are cut short by the next click.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal

import streamlit as st

from dashboard.figures.graph_layout import Point
from dashboard.graph_editor.scene import Scene, network_data


@dataclass(frozen=True)
class Request:
    """Something that a person asked for. It may be out of date, or illegal: the page decides."""

    action: Literal["add edge", "remove edge", "add vertex", "remove vertex", "switch type", "move"]
    subject: str
    vertices: tuple[str, ...] = ()
    place: Point | None = None
    hurried: bool = False
    """Whether it was made before the answer to the one before could be seen."""


@dataclass(frozen=True)
class Canvas:
    """Call `receive` before reading the state that `handle` changes, and `draw` where the canvas belongs."""

    key: str
    handle: Callable[[Request], None]

    def receive(self) -> None:
        """Pass each request that is new to `handle`."""
        queue = st.session_state.get(self.key, {}).get("queue")
        done = self._done()
        for sent in queue["requests"] if queue else ():
            if sent["number"] > done.get(queue["sender"], 0):
                vertices, place = tuple(sent["vertices"]), tuple(sent.get("place", ())) or None
                self.handle(Request(sent["action"], sent["subject"], vertices, place, sent["hurried"]))
                # Streamlit may end a run at any use of session_state, but not at this use of a plain dict.
                done[queue["sender"]] = sent["number"]

    def draw(self, scene: Scene, height: int = 500) -> None:
        # Registered on every run, because a registration lasts only as long as the Streamlit runtime.
        library = st.components.v2.component("odmgm_vis_network", js=_library())
        editor = st.components.v2.component(
            "odmgm_graph_editor", html=_asset("editor.html"), css=_asset("editor.css"), js=_script()
        )
        with st.container(gap=None):
            # On its own, the library is sent once. As part of the editor it would be sent with every edit.
            library(key=f"{self.key} library", height=0)
            editor(
                key=self.key,
                data={**network_data(scene), "done": self._done(), "height": height},
                on_queue_change=self.receive,
            )

    def _done(self) -> dict[str, int]:
        """The last request carried out, per sender. Each visit to the page is a new sender."""
        return st.session_state.setdefault(f"{self.key} done", {})


@cache
def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _script() -> str:
    # A component is one module with no address to import from, so the files are joined.
    return "\n".join(map(_asset, ("queue.js", "view.js", "editor.js")))


@cache
def _library() -> str:
    source = files("pyvis").joinpath("lib/vis-9.1.2/vis-network.min.js").read_text("utf-8")
    return source.partition("//# sourceMappingURL")[0] + _asset("library.js")
