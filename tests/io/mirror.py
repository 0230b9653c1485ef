"""A static server on loopback, which stands in for the host of the archived copies."""

import threading
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class _Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.faults.get(self.path.rpartition("/")[2])
        if fault is None:
            return super().do_GET()
        if isinstance(fault, int):
            return self.send_error(fault)
        body = Path(self.translate_path(self.path)).read_bytes()
        self.send_response(200)
        if fault == "endless":
            self.end_headers()
            with suppress(OSError):
                while self.server.sent < 10**9:
                    self.server.sent += self.wfile.write(b"x" * 10**5)
            return None
        if fault != "cut without a length":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:-1] + b"7" if fault == "changed" else body[:10])

    def log_message(self, *_):
        pass


@contextmanager
def serving(folder):
    """The server's `faults` map a file's name to a status, `changed`, `endless`, `cut` or `cut without a length`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Handler, directory=str(folder))) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.requests = []
        server.faults = {}
        server.sent = 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
