"""A long run in a real server, whose tab closes or which is told to stop. A WebSocket stands in for the browser."""

import os
import signal
import socket
import time
from contextlib import ExitStack, contextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.processes import PATIENCE, needs_linux, python, wait_until
from tests.support import DATA, ROOT
from umrap_app.services.store import Store
from umrap_core import load
from umrap_core.model.settings import Settings
from umrap_core.study.document import Study

pytestmark = needs_linux


class Tab:
    def __init__(self, connection):
        self._connection = connection
        self.ask_for_the_page()

    def ask_for_the_page(self):
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = "explore", "study=long"
        self._connection.send(message.SerializeToString())

    def sees(self, words):
        """On its progress bar."""
        for _ in range(10_000):
            message = ForwardMsg.FromString(self._connection.recv(PATIENCE))
            if words in message.delta.new_element.progress.text:
                return True
            if message.HasField("script_finished") and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                time.sleep(0.2)
                self.ask_for_the_page()
        return False


@contextmanager
def tab_on(port):
    connection = wait_until(lambda: _connected(port))
    with connect(f"ws://127.0.0.1:{port}/_stcore/stream", sock=connection, max_queue=None) as stream:
        yield Tab(stream)


def _connected(port):
    try:
        return socket.create_connection(("127.0.0.1", port))
    except ConnectionRefusedError:
        return None


def test_a_run_ends_with_its_tab_and_the_server_on_a_signal(data_folder):
    settings = Settings("paper", colony_size=2000, cycles=10_000)
    Store(data_folder).save("long", 0, Study("Long", load(DATA / "plant_200.csv").table, settings))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # With so little memory, the second run starts only if the first has ended.
    environment = os.environ | {"UMRAP_MEMORY_MB": "1", "STREAMLIT_SERVER_HEADLESS": "true"}
    with python("-m", "umrap_app", "dashboard", "--port", port, cwd=ROOT, env=environment) as server:
        first_tab = ExitStack()
        assert first_tab.enter_context(tab_on(port)).sees("The bee colony is searching")
        with first_tab, tab_on(port) as second:
            assert second.sees("Waiting for memory")
            first_tab.close()
            assert second.sees("The bee colony is searching")
            server.send_signal(signal.SIGTERM)
            assert "Traceback" not in server.communicate(timeout=PATIENCE)[1] and server.returncode == 0
