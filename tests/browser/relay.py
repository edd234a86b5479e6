"""A wire between the browser and the app, on loopback, that a test can cut."""

import re
import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, server):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._server, self._sockets, self._is_cut = server, [], False
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        self.home, self.complaints = server.home, server.complaints
        self.is_swallowing_replies = False
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self._is_cut = True
        while self._sockets:
            _hang_up(self._sockets.pop())

    def mend(self):
        self._is_cut = self.is_swallowing_replies = False

    def close(self):
        self.cut()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while browser := self._listener.accept()[0]:
                if not (app := self._reach_app()):
                    _hang_up(browser)
                    continue
                self._sockets += [browser, app]
                for ends in ((browser, app, False), (app, browser, True)):
                    threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _reach_app(self):
        with suppress(OSError):
            return None if self._is_cut else socket.create_connection(("127.0.0.1", self._server.port))

    def _copy(self, source, target, is_reply):
        with suppress(OSError):
            while data := source.recv(65536):
                if not (is_reply and self.is_swallowing_replies):
                    target.sendall(data)
        _hang_up(target)


def forgive_connection_errors(tab):
    expected = re.compile(
        "websocket|disconnected|not responding|Failed to load resource|Client Error", re.IGNORECASE
    )
    tab.console[:] = [line for line in tab.console if not expected.search(line)]


def _hang_up(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
