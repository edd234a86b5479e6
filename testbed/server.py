"""The app as a real process on loopback, and Chromium to visit it."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[1]
NO_CHROMIUM = (
    "The browser tests need Chromium. Install it (Debian: apt-get install chromium; macOS or Windows: Google "
    "Chrome will do) and put it on PATH, or set NOISYGATE_CHROMIUM to its program."
)


def find_chromium():
    names = [os.environ.get("NOISYGATE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next((found for name in names if name and (found := shutil.which(name))), None)


def launch_chromium(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=quiet)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def comes_to_listen(process, port):
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline and process.poll() is None:
        try:
            socket.create_connection(("127.0.0.1", port), timeout=1).close()
            return True
        except OSError:
            time.sleep(0.1)
    return False


class Server:
    """`noisygate app`, with its data and its log in `folder`. `{port}` in `command` is filled in."""

    def __init__(self, folder, *arguments, command=None, settings=None, cwd=None):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.home = Path(folder) / "home"
        self.log = Path(folder) / "server.log"
        default = [sys.executable, "-m", "noisygate", "app", *arguments, "--no-browser", "--port={port}"]
        self._command = [str(word).replace("{port}", str(self.port)) for word in command or default]
        self._settings = {"NOISYGATE_HOME": str(self.home), "NOISYGATE_SHARED": "", **(settings or {})}
        self._cwd = cwd or folder
        self._lines_read = 0

    def start(self):
        with self.log.open("ab") as log:
            environment = os.environ | self._settings
            self._process = subprocess.Popen(
                self._command, stdout=log, stderr=log, env=environment, cwd=self._cwd
            )
        if comes_to_listen(self._process, self.port):
            return self
        self.kill()
        raise RuntimeError(f"The app did not start:\n{self.log.read_text()}")

    def kill(self):
        self._process.kill()
        self._process.wait()

    def stop(self, signal):
        """As a terminal or a service manager would. Gives the exit code."""
        self._process.send_signal(signal)
        return self._process.wait(timeout=60)

    def complaints(self):
        """Errors and warnings in the log since the last call."""
        lines = self.log.read_text(errors="replace").splitlines()
        fresh, self._lines_read = lines[self._lines_read :], len(lines)
        return [line for line in fresh if re.search("traceback|error|warning|deprecat", line, re.IGNORECASE)]

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()
