import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest


@pytest.fixture
def server():
    """A web server on loopback. Its `asked` lists every connection that was made to it."""

    class Handler(BaseHTTPRequestHandler):
        def handle(self):
            running.asked.append(self.rfile.readline())
            self.wfile.write(b"HTTP/1.0 404 Not Found\r\n\r\n")

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.url = [], f"http://127.0.0.1:{running.server_port}"
        thread = threading.Thread(target=running.serve_forever, args=(0.01,))
        thread.start()
        yield running
        running.shutdown()
        thread.join()


@pytest.fixture
def geojson(tmp_path):
    def write(*geometries, **members):
        features = [{"type": "Feature", "properties": {}, "geometry": each} for each in geometries]
        path = tmp_path / "places.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", **members, "features": features}))
        return path

    return write
