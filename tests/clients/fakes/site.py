"""A loopback server that records its calls."""

import json
import re
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

START = datetime(2026, 1, 5, tzinfo=UTC)


@dataclass
class Call:
    base: str
    path: str
    query: dict
    headers: dict
    body: bytes
    method: str

    @property
    def json(self):
        return json.loads(self.body)

    def link(self, path=None, **changes):
        return f"{self.base}{path or self.path}?{urlencode(self.query | changes)}"


@dataclass
class Answer:
    body: object = None
    status: int = 200
    headers: dict = field(default_factory=dict)
    breaks_off: bool = False


@dataclass
class Site:
    """`instead` maps the number of a call, from 1, to the answer that replaces the usual one."""

    url: str
    calls: list
    instead: dict


@contextmanager
def hosting(respond, tls=None):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            target = urlsplit(self.path)
            headers = {name.lower(): value for name, value in self.headers.items()}
            body = self.rfile.read(int(headers.get("content-length", 0)))
            call = Call(site.url, target.path, dict(parse_qsl(target.query)), headers, body, self.command)
            site.calls.append(call)
            answer = site.instead.get(len(site.calls)) or respond(call)
            content = answer.body if isinstance(answer.body, bytes) else json.dumps(answer.body).encode()
            self.send_response_only(answer.status)
            for name, value in {"Content-Length": len(content), **answer.headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(content[: len(content) // 2] if answer.breaks_off else content)

        do_POST = do_PUT = do_PATCH = do_GET

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        site = Site(f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}", [], {})
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        try:
            yield site
        finally:
            server.shutdown()
            thread.join()


def created(number):
    return START + timedelta(hours=number)


def many(issue, count):
    return [issue(number) for number in range(1, count + 1)]


def paged(call, rows, path=None):
    """By a cursor in the Link header, 30 rows a page unless asked."""
    size = min(int(call.query.get("per_page", 30)), 100)
    start = int(call.query.get("after", (int(call.query.get("page", 1)) - 1) * size))
    links = [f'<{call.link(before=start)}>; rel="prev"'] if start else []
    if start + size < len(rows):
        links.append(f'<{call.link(path, after=start + size)}>; rel="next"')
    return Answer(rows[start : start + size], headers={"Link": ", ".join(links)} if links else {})


def connection(rows, call):
    """A page of nodes, each with only the fields that the query names."""
    end = int(call.json["variables"]["after"] or 0) + 100
    return {
        "nodes": _selected(rows[end - 100 : end], set(re.findall(r"\w+", call.json["query"]))),
        "pageInfo": {"hasNextPage": end < len(rows), "endCursor": str(end)},
    }


def _selected(value, names):
    if isinstance(value, dict):
        return {key: _selected(each, names) for key, each in value.items() if key in names}
    return [_selected(each, names) for each in value] if isinstance(value, list) else value
