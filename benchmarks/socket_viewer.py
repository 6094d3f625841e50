"""A viewer without a browser: it speaks Bokeh's protocol as the page does, confirmations included."""

import asyncio
import itertools
import json
import re
import socket
import struct
import time
from contextlib import suppress

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClosedError, websocket_connect

MARK = "~"  # that of wmm_dash.ui.lane, which would take seconds to import


def _models(value):
    if isinstance(value, dict):
        if value.get("type") == "object" and "attributes" in value:
            yield value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from _models(item)


class SocketViewer:
    """`frames` holds the time of each new step. With `again`, a run that ends is started afresh."""

    def __init__(self, again=False):
        self.frames, self.text, self._again = [], {}, again
        self._numbers = itertools.count(1)

    async def open(self, url, query):
        client = AsyncHTTPClient(max_clients=200)
        page = (await client.fetch(f"{url}/?{query}", connect_timeout=120, request_timeout=120)).body.decode()
        token = re.search(r'"token":"([^"]+)"', page)[1]
        request = HTTPRequest(f"ws{url[4:]}/ws", connect_timeout=120, request_timeout=120)
        self._socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self._socket.protocol.stream.set_nodelay(True)
        await self._receive()
        self._send("PULL-DOC-REQ", {})
        while "doc" not in (content := await self._receive()):
            pass
        self._ids = {
            model["attributes"].get(key): model["id"]
            for model in _models(content["doc"]["roots"])
            for key in ("label", "title", "name")
        }
        self._event({"name": "document_ready", "values": {"type": "map"}})
        self.request("ready", {"visitor": token, "tab": token, "teacher": token})
        self._listener = asyncio.create_task(self._listen())
        await self.until(lambda: self.text.get("state", "busy") != "busy")
        return self

    async def until(self, condition, seconds=120):
        async with asyncio.timeout(seconds):
            while not condition():
                await asyncio.sleep(0.02)

    def press(self, label):
        if label == "Pause":
            self.request("pause")
        self._event(
            {
                "name": "button_click",
                "values": {"type": "map", "entries": [["model", {"id": self._ids[label]}]]},
            }
        )

    def choose(self, title, option):
        self._set(title, "value", option)

    def request(self, name, value=None):
        self._set("channel", "request", json.dumps([next(self._numbers), name, value]))

    def confirm(self, number):
        self._socket.write_message(f"{MARK}{number}")

    def close(self):
        self._listener.cancel()
        self._socket.close()

    def vanish(self):
        """Reset the connection without a goodbye, as a killed browser does."""
        self._listener.cancel()
        stream = self._socket.protocol.stream
        stream.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        stream.close()

    async def _listen(self):
        with suppress(EOFError, WebSocketClosedError):
            while True:
                await self._receive()

    def _take(self, frame):
        self.text |= frame["text"] | frame["markup"]
        if "step" in frame["text"]:
            self.frames.append(time.monotonic())
        if frame["number"] % 2 == 0:
            self.confirm(frame["number"])
        if self._again and frame["text"].get("state") == "ended":
            self.press("Reset")
            self.press("Play")

    async def _receive(self):
        """The content of Bokeh's next message."""
        header, _, content = [json.loads(await self._read()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._read()
        return content

    async def _read(self):
        while isinstance(part := await self._socket.read_message(), str) and part.startswith(MARK):
            self._take(json.loads(part.removeprefix(MARK)))
        if part is None:
            raise EOFError("the server closed the connection")
        return part

    def _send(self, kind, content):
        for part in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _set(self, model, attribute, value):
        change = {"kind": "ModelChanged", "model": {"id": self._ids[model]}, "attr": attribute, "new": value}
        self._send("PATCH-DOC", {"events": [change]})

    def _event(self, event):
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": {"type": "event", **event}}
        self._send("PATCH-DOC", {"events": [message]})


async def follow(url, code, frames):
    """Follow a class as a student's page does, noting the time of each new step in `frames`."""
    connection, step = await websocket_connect(f"ws{url[4:]}/class/socket?code={code}"), None
    with suppress(WebSocketClosedError):
        connection.write_message(json.dumps([1, "ready", {"visitor": id(frames)}]))
        while message := await connection.read_message():
            frame = json.loads(message)
            if step != (step := frame["text"].get("step")):
                frames.append(time.monotonic())
            if frame["number"] % 2 == 0:
                connection.write_message(str(frame["number"]))
