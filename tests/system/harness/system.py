"""A private system bus with the shipped policy, its users, and stand-ins for system services."""

import ctypes
import os
import select
import socket
import subprocess
import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from xml.etree import ElementTree

from jeepney import (DBusAddress, HeaderFields, MatchRule, new_error, new_method_call,
                     new_method_return, new_signal)

from .basics import DEADLINE, SOURCE, wait_until
from .bus import Client, arguments_of

CLONE_NEWNS = 0x20000


def system_bus_config():
    """For Bus(): dbus's own policy and ours. Whoever runs the tests may own any name."""
    stock = ElementTree.parse("/usr/share/dbus-1/system.conf").findall("policy")
    return f"""<busconfig>
      <type>system</type>
      <listen>unix:path={{path}}</listen>
      {"".join(ElementTree.tostring(each, encoding="unicode") for each in stock)}
      <include>{SOURCE}/systemd/org.isled.conf</include>
      <policy user="{os.geteuid()}">
        <allow own="*"/>
        <allow send_destination="org.freedesktop.PolicyKit1"/>
        <allow send_destination="org.freedesktop.login1"/>
        <allow send_destination="org.freedesktop.systemd1"/>
      </policy>
    </busconfig>"""


@contextmanager
def acting_as(uid, gid, groups=()):
    """A socket connected in this block belongs to that user for good."""
    own_groups, own_gid = os.getgroups(), os.getegid()
    os.setgroups(groups)
    os.setegid(gid)
    os.seteuid(uid)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(own_gid)
        os.setgroups(own_groups)


class Accounts:
    """The shipped users and some people, known only to the programs that start inside run()."""

    def __init__(self, root, people):
        assert os.geteuid() == 0, "these tests act as several users, so run them as root"
        (root / "etc").mkdir(parents=True)
        subprocess.run(["systemd-sysusers", f"--root={root}", SOURCE / "systemd/isled.sysusers",
                        "-"], check=True, capture_output=True, text=True,
                       input="u root 0\n" + "".join(f"u {name} -\n" for name in people))
        self.uid, self.gid = (
            {line.split(":")[0]: int(line.split(":")[2])
             for line in (root / "etc" / name).read_text().splitlines()}
            for name in ("passwd", "group"))
        # A mount namespace belongs to a thread, and passes to the programs that it starts.
        self._thread = ThreadPoolExecutor(1)
        self.run(self._enter, root)

    @staticmethod
    def _enter(root):
        assert ctypes.CDLL(None).unshare(CLONE_NEWNS) == 0, "these tests need a mount namespace"
        subprocess.run(["mount", "--make-rprivate", "/"], check=True)
        for name in ("passwd", "group"):
            subprocess.run(["mount", "--bind", root / "etc" / name, f"/etc/{name}"], check=True)

    def run(self, function, *arguments):
        return self._thread.submit(function, *arguments).result()

    def connect(self, bus, name, groups=()):
        with acting_as(self.uid[name], self.gid[name], [self.gid[each] for each in groups]):
            return bus.connect()

    def close(self):
        self._thread.shutdown()


class Service:
    """Owns a name, and answers each call on a thread with the method that is named after it."""

    def __init__(self, bus, name):
        self._client = Client(bus.address)
        self._sending = threading.Lock()
        self._calls = deque()
        self._client.connection.filter(MatchRule(type="method_call"), queue=self._calls)
        assert self._client.ask_bus("RequestName", "su", name, 4) == 1
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _serve(self):
        try:
            while True:
                call = self._client.connection.recv_until_filtered(self._calls)
                member = call.header.fields[HeaderFields.member]
                getattr(self, member)(call, *arguments_of(call))
        except OSError:
            pass  # close(), or the end of the bus

    def send(self, message):
        with self._sending:
            self._client.connection.send(message)

    def close(self):
        if self._thread.is_alive():
            self._client.connection.sock.shutdown(socket.SHUT_RDWR)
            self._thread.join()
        self._client.close()


class Polkit(Service):
    """Says yes to the connections in `active`. Between pause() and resume() it says nothing."""

    def __init__(self, bus):
        self.active, self.questions = set(), []
        self._awake = threading.Event()
        self.pause, self.resume = self._awake.clear, self._awake.set
        self.resume()
        super().__init__(bus, "org.freedesktop.PolicyKit1")

    def CheckAuthorization(self, call, subject, action, details, flags, _cancellation):
        self.questions.append((subject, action, details, flags))
        self._awake.wait()
        allowed = subject[1]["name"] in self.active
        self.send(new_method_return(call, "(bba{ss})", ((allowed, False, {}),)))

    def close(self):
        self.resume()
        super().close()


class Logind(Service):
    """Gives out locks as logind does: each is a pipe, and is held until its other end closes."""

    NAME = "org.freedesktop.login1"
    ADDRESS = DBusAddress("/org/freedesktop/login1", interface="org.freedesktop.login1.Manager")

    def __init__(self, bus, has_polkit=True):
        self.requests, self._locks = [], []
        self._has_polkit = has_polkit
        self._sleeping = False
        self._flushed = threading.Event()
        super().__init__(bus, self.NAME)

    def Inhibit(self, call, what, who, _why, mode):
        self.requests.append((what, who, mode))
        if self._sleeping:
            self.send(new_error(call, "org.freedesktop.login1.OperationInProgress"))
            return
        if not self._has_polkit:
            self.send(new_error(call, "org.freedesktop.DBus.Error.AccessDenied"))
            return
        ours, theirs = os.pipe()
        self.send(new_method_return(call, "h", (theirs,)))
        os.close(theirs)
        self._locks.append(ours)

    def Get(self, call, *name):
        assert name == (self.ADDRESS.interface, "PreparingForSleep")
        self.send(new_method_return(call, "v", (("b", self._sleeping),)))

    @property
    def held(self):
        """How many locks are held."""
        locks = list(self._locks)
        return len(locks) - len(select.select(locks, [], [], 0)[0])

    def wait_held(self):
        wait_until(lambda: self.held == 1, lambda: f"one lock, not {self.held}")

    def wait_released(self):
        """Returns at the moment that logind would let the system sleep."""
        for lock in self._locks:
            assert select.select([lock], [], [], DEADLINE)[0], "the lock is still held"

    def prepare_for_sleep(self, starting):
        self._sleeping = starting
        self.send(new_signal(self.ADDRESS, "PrepareForSleep", "b", (starting,)))

    def prepare_for_shutdown(self, starting):
        self.send(new_signal(self.ADDRESS, "PrepareForShutdown", "b", (starting,)))

    def flush(self):
        """Returns once the bus has passed on every signal so far."""
        self._flushed.clear()
        self.send(new_method_call(DBusAddress("/", self.NAME, "org.freedesktop.DBus.Peer"), "Ping"))
        assert self._flushed.wait(DEADLINE)

    def Ping(self, _call):
        self._flushed.set()

    def close(self):
        super().close()
        while self._locks:
            os.close(self._locks.pop())


class Systemd(Service):
    def __init__(self, bus, state):
        self._properties = {("org.freedesktop.systemd1.Manager", "SystemState"): state}
        super().__init__(bus, "org.freedesktop.systemd1")

    def Get(self, call, *name):
        self.send(new_method_return(call, "v", (("s", self._properties[name]),)))
