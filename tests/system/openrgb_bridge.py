"""What the tests of isled-openrgb share: the program, a real client, and a bare socket."""

import json
import re
import select
import socket
import struct
import threading
from contextlib import closing, contextmanager, suppress
from subprocess import PIPE

from harness import SOURCE, wait_until
from harness.basics import DEADLINE, built

PROGRAM = "clients/openrgb/isled-openrgb"
BOARD = """
    [chip bar]
    model = sn3199
    bus = 1
    address = 0x64
    layout = rgb

    [chip dots]
    model = is31fl3216
    bus = 1
    address = 0x74
"""
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
COUNT, DEVICE, VERSION, NAME, LIST_CHANGED, SET_LEDS, SET_LED = 0, 1, 40, 50, 100, 1050, 1052


def colors(*triples):
    return [dict(zip(["red", "green", "blue"], triple)) for triple in triples]


def packet(packet_id, payload=b"", device=0):
    return b"ORGB" + struct.pack("<III", device, packet_id, len(payload)) + payload


def pixels(*triples, device=0):
    body = b"".join(bytes([*triple, 0]) for triple in triples)
    return packet(SET_LEDS, struct.pack("<IH", 6 + len(body), len(triples)) + body, device)


class Sdk:
    """An openrgb-sdk client in a Node.js process, with the methods of its Client."""

    def __init__(self, programs, *arguments):
        folder = SOURCE / "tests/openrgb"
        assert (folder / "node_modules/openrgb-sdk").exists(), "run: npm ci --prefix tests/openrgb"
        self._process = programs.start("node", folder / "client.js", *arguments, stdin=PIPE,
                                       stdout=PIPE, text=True, env={"LD_PRELOAD": ""})

    def __getattr__(self, method):
        def call(*arguments):
            node = self._process.popen
            print(json.dumps([method, *arguments]), file=node.stdin, flush=True)
            assert select.select([node.stdout], [], [], DEADLINE)[0], f"no answer to {method}"
            return json.loads(node.stdout.readline())
        return call

    def mode(self, device=0):
        data = self.getControllerData(device)
        return data["modes"][data["activeMode"]]

    def close(self):
        self._process.popen.stdin.close()
        assert self._process.wait() == 0


class Raw(socket.socket):
    def read(self, size):
        data = b""
        while len(data) < size:
            part = self.recv(size - len(data))
            assert part, "the server hung up"
            data += part
        return data

    def reply(self):
        magic, _, packet_id, length = struct.unpack("<4sIII", self.read(16))
        assert magic == b"ORGB"
        return packet_id, self.read(length)

    def ask(self, packet_id):
        self.sendall(packet(packet_id))
        answered, payload = self.reply()
        assert answered == packet_id
        return payload

    def count(self):
        return int.from_bytes(self.ask(COUNT), "little")

    @contextmanager
    def streaming(self, *triples):
        """Sends frames until the block ends, and then hangs up with one on its way."""
        done = threading.Event()

        def stream():
            with suppress(ConnectionError):
                while not done.wait(0.02):
                    self.sendall(pixels(*triples))
                self.sendall(pixels(*triples) * 3)
            self.close()

        thread = threading.Thread(target=stream)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()

    def was_dropped(self):
        try:
            return self.recv(1) == b""
        except ConnectionResetError:
            return True


class Bridge:
    def __init__(self, programs, sockets):
        self._programs, self._sockets = programs, sockets
        self.process = programs.start(built(PROGRAM), "--session", "-v", "--listen", "localhost:0")
        listening = wait_until(lambda: re.search(r"on 127.0.0.1:(\d+)\n", self.process.log))
        self.port = int(listening[1])

    def sdk(self, *version):
        return Sdk(self._programs, self.port, *version)

    def raw(self):
        client = self._sockets.enter_context(closing(Raw()))
        client.settimeout(DEADLINE)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.connect(("127.0.0.1", self.port))
        return client

    def settle(self):
        """Returns when the daemon has had all that the first device was given."""
        self.raw().ask(DEVICE)
