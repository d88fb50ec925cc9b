"""A local server with a tiny archive in the Free Spoken Digit Dataset's layout, at /good."""

import io
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

from support.places import demo_rows


@contextmanager
def serve_dataset(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in ("x/recordings/3_ann_0.wav", "x/recordings/4_ann_5.wav", "../escaped.wav", "x/setup.py"):
            archive.writestr(name, Path(demo_rows("adapt", 1)[0][0]).read_bytes())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(data.getvalue() if self.path == "/good" else b"<html>Log in</html>")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
