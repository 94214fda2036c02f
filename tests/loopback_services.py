"""A real HTTP server on loopback that stands in for the four services, and plays their bad days."""

import contextlib
import http.server
import itertools
import threading
from collections import namedtuple

Request = namedtuple("Request", "path headers")


class Services(http.server.ThreadingHTTPServer):
    """Serves `pages` by path, and answers 404 for the rest."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.pages, self.requests, self._faults = {}, [], {}
        self.closing = threading.Event()

    def play(self, part_of_path, fault, times=None):
        """Let `fault(handler, body)` answer the next requests for such paths, or all of them."""
        self._faults[part_of_path] = itertools.repeat(fault, *[times] * (times is not None))

    def recover(self):
        self._faults.clear()
        self.requests.clear()

    def asked(self, part_of_path=""):
        return [request.path for request in self.requests if part_of_path in request.path]

    def fault_for(self, path):
        return next((next(faults, None) for part, faults in self._faults.items() if part in path), None)

    def handle_error(self, request, client_address):
        """A client that hangs up on a fault is what the tests want."""


class _Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        path = self.path.removeprefix("/")
        if length := int(self.headers.get("Content-Length", 0)):  # the MPC's way: the body joins the path
            path += " " + self.rfile.read(length).decode()
        self.server.requests.append(Request(path, self.headers))
        page = self.server.pages.get(path)
        body = page.encode() if isinstance(page, str) else page
        if fault := self.server.fault_for(path):
            fault(self, body)
        else:
            self.answer(body or b"", 404 if body is None else 200)

    def answer(self, body, status=200, **headers):
        """Send a reply. A header that is None is left out."""
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def serving(monkeypatch, tls=None):
    """A server that all the base addresses point to."""
    with Services() as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
            server.url = server.url.replace("http", "https")
        for service in ("JPL", "ESA", "NEODYS", "MPC"):
            monkeypatch.setenv(f"IMPACTBENCH_{service}_URL", server.url)
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


def status(code, **headers):
    return lambda handler, body: handler.answer(b"", code, **headers)


def instead(text, **headers):
    """Something else, with status 200."""
    return lambda handler, body: handler.answer(text.encode() if isinstance(text, str) else text, **headers)


def edited(old, new):
    return lambda handler, body: handler.answer(body.replace(old.encode(), new.encode()))


def cut_in_transit(handler, body):
    handler.answer(body[: len(body) // 2], Content_Length=len(body), Connection="close")


def cut_unannounced(before):
    """Cut before the last place of a text, in a reply whose only end is the connection's."""

    def fault(handler, body):
        handler.answer(body[: body.rindex(before.encode())], Content_Length=None, Connection="close")

    return fault


def hang_up(handler, body):
    handler.close_connection = True


def silence(handler, body):
    handler.server.closing.wait()


def stall(handler, body):
    handler.answer(body[:10], Content_Length=len(body))
    handler.server.closing.wait()


def drip(handler, body):
    handler.answer(b"", Content_Length=None, Connection="close")
    while not handler.server.closing.wait(0.005):
        handler.wfile.write(b" ")
