"""Many editors at once on a real server. They speak the browser's protocol, as 20 browsers would be slow."""

import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from noisygate import Model
from noisygate.store import Store
from testbed.server import Server

EDITORS, EDITS = 20, 8


def toolbar_after(socket, model_id, toolbar_id=None, outbox=None):
    """Ask for a run, and return the toolbar's id and data once they answer it."""
    request = BackMsg()
    request.rerun_script.query_string, request.rerun_script.page_name = f"model={model_id}", "history"
    if outbox:
        request.rerun_script.widget_states.widgets.add(
            id=toolbar_id, json_value=json.dumps({"outbox": outbox})
        )
    socket.send(request.SerializeToString())
    while True:
        part = ForwardMsg.FromString(socket.recv(timeout=120)).delta.new_element.bidi_component
        data = json.loads(part.json or part.mixed.json or "{}")
        if data.get("part") == "toolbar" and (
            not outbox or data["received"]["number"] == outbox["messages"][-1]["number"]
        ):
            return part.id, data["props"]


@pytest.mark.slow
def test_twenty_editors_lose_and_cross_nothing(tmp_path):
    server = Server(tmp_path)
    store, together = Store(server.home), Barrier(EDITORS, timeout=120)
    own_models = [store.create(Model.blank(), "Own").id for _ in range(EDITORS // 2)]
    common_model = store.create(Model.blank(), "Common").id
    models = [*own_models, *[common_model] * (EDITORS // 2)]

    def edit(editor):
        with connect(f"ws://127.0.0.1:{server.port}/_stcore/stream", proxy=None, open_timeout=120) as socket:
            toolbar_id, shown = toolbar_after(socket, models[editor])
            together.wait()
            for number in range(1, EDITS + 1):
                command = {"do": "edit", "edit": {"op": "add_skill", "id": f"{editor}-{number}"}}
                message = {
                    "number": number,
                    "model": models[editor],
                    "seen": shown["revision"],
                    "command": command,
                }
                outbox = {"client": f"editor {editor}", "messages": [message]}
                _, shown = toolbar_after(socket, models[editor], toolbar_id, outbox)
                assert (shown["model"], shown["saveProblem"]) == (models[editor], None)

    with server, ThreadPoolExecutor(EDITORS) as pool:
        list(pool.map(edit, range(EDITORS)))
    assert server.complaints() == []
    for model_id in set(models):
        editors = [editor for editor in range(EDITORS) if models[editor] == model_id]
        wanted = sorted(f"{editor}-{number}" for editor in editors for number in range(1, EDITS + 1))
        assert sorted(skill.id for skill in Store(server.home).open(model_id).model.skills) == wanted
