"""A private D-Bus, and clients that call isled by the signatures in protocol/dbus."""

import functools
import subprocess
from collections import deque
from xml.etree import ElementTree

from jeepney import DBusAddress, HeaderFields, MatchRule, MessageType, new_method_call
from jeepney.io.blocking import open_dbus_connection
from jeepney.low_level import Array, DictEntry, Struct, Variant, parse_signature

from .basics import DEADLINE, SOURCE, wait_until

NAME = "org.isled"
MANAGER_PATH = "/org/isled"
PROPERTIES = "org.freedesktop.DBus.Properties"

# It names no folder of services, so it can start nothing of the host's.
OPEN_BUS = """<busconfig>
  <type>session</type>
  <listen>unix:path={path}</listen>
  <policy context="default">
    <allow user="*"/>
    <allow own="*"/>
    <allow send_destination="*" eavesdrop="true"/>
    <allow eavesdrop="true"/>
  </policy>
  <limit name="max_replies_per_connection">50000</limit>
</busconfig>
"""


class DBusError(Exception):
    """Reads "NAME: MESSAGE", for pytest.raises(DBusError, match=...)."""

    def __init__(self, name, message):
        super().__init__(f"{name}: {message}")
        self.name, self.message = name, message


@functools.cache
def members(interface):
    root = ElementTree.parse(SOURCE / "protocol/dbus" / f"{interface}.xml")
    return {each.get("name"): each for each in root.find("interface")
            if each.tag in ("method", "property")}


def controller_path(name):
    """Escapes as sd_bus_path_encode() does."""
    label = "".join(chr(byte) if bytes([byte]).isalpha() or (i > 0 and bytes([byte]).isdigit())
                    else f"_{byte:02x}" for i, byte in enumerate(name.encode()))
    return f"{MANAGER_PATH}/controller/{label}"


def plain(kind, value):
    """The value without the signatures that jeepney pairs with each variant."""
    if isinstance(kind, Variant):
        return plain(parse_signature(list(value[0])), value[1])
    if isinstance(kind, Array) and isinstance(kind.elt_type, DictEntry):
        return {key: plain(kind.elt_type.fields[1], each) for key, each in value.items()}
    if isinstance(kind, Array) and not isinstance(value, bytes):
        return [plain(kind.elt_type, each) for each in value]
    if isinstance(kind, Struct):
        return tuple(map(plain, kind.fields, value))
    return value


def arguments_of(message):
    signature = message.header.fields.get(HeaderFields.signature, "")
    return plain(parse_signature(list(f"({signature})")), message.body) if signature else ()


class Proxy:
    """proxy.SetColor("all", "red") calls, proxy.Power reads and proxy.Power = False writes."""

    def __init__(self, client, path, *interfaces):
        vars(self).update(path=path, _client=client, _interfaces=interfaces)

    def _find(self, name):
        for interface in self._interfaces:
            if name in members(interface):
                return interface, members(interface)[name]
        raise AttributeError(name)

    def __getattr__(self, name):
        interface, member = self._find(name)
        if member.tag == "property":
            return self._client.call(self.path, PROPERTIES, "Get", "ss", interface, name)
        types = [each.get("type") for each in member.findall("arg")
                 if each.get("direction", "in") == "in"]

        def method(*arguments):
            __tracebackhide__ = True
            if types[len(arguments):] == ["a{ss}"]:
                arguments += ({},)
            return self._client.call(self.path, interface, name, "".join(types), *arguments)

        return method

    def __setattr__(self, name, value):
        interface, member = self._find(name)
        self._client.call(self.path, PROPERTIES, "Set", "ssv", interface, name,
                          (member.get("type"), value))


class Signals:
    """The arguments of each signal that has matched a rule, oldest first."""

    def __init__(self, client, rule):
        self._client, self._queue = client, deque()
        client.connection.filter(rule, queue=self._queue)
        client.ask_bus("AddMatch", "s", rule.serialise())

    def all(self):
        """Includes every signal that the daemon sent before its last reply to any client."""
        self._client.ask_bus("GetId")
        return [arguments_of(message) for message in self._queue]

    def with_origins(self):
        """The same, each as (path, member, arguments)."""
        return [(message.header.fields[HeaderFields.path],
                 message.header.fields[HeaderFields.member], arguments)
                for arguments, message in zip(self.all(), self._queue)]

    def wait(self, count=1):
        __tracebackhide__ = True
        wait_until(lambda: len(self.all()) >= count, lambda: f"{count} signals, not {self.all()}")
        return self.all()


class Client:
    """One connection, for one thread. `connection` is jeepney's."""

    def __init__(self, address):
        self.connection = open_dbus_connection(address, enable_fds=True, auth_timeout=DEADLINE)
        self.manager = Proxy(self, MANAGER_PATH, "org.isled.Manager")

    def controller(self, name):
        return Proxy(self, controller_path(name), "org.isled.Controller", "org.isled.Gpio",
                     "org.isled.Diagnostics")

    def call(self, path, interface, member, signature="", *arguments, destination=NAME):
        """Returns None, the one result, or a tuple of them."""
        __tracebackhide__ = True
        address = DBusAddress(path, destination, interface)
        message = new_method_call(address, member, signature or None, arguments)
        reply = self.connection.send_and_get_reply(message, timeout=DEADLINE)
        results = arguments_of(reply)
        if reply.header.message_type == MessageType.error:
            raise DBusError(reply.header.fields[HeaderFields.error_name], "".join(results[:1]))
        return results[0] if len(results) == 1 else results or None

    def send(self, path, interface, member, signature="", *arguments, destination=NAME):
        """Calls without waiting, and returns the call's serial number."""
        address = DBusAddress(path, destination, interface)
        serial = next(self.connection.outgoing_serial)
        self.connection.send(new_method_call(address, member, signature or None, arguments), serial)
        return serial

    def next_reply(self):
        """The serial number of the call that is answered next, and the results."""
        while True:
            message = self.connection.receive(timeout=DEADLINE)
            if HeaderFields.reply_serial in message.header.fields:
                return message.header.fields[HeaderFields.reply_serial], message.body

    def ask_bus(self, *call):
        name = "org.freedesktop.DBus"
        return self.call("/org/freedesktop/DBus", name, *call, destination=name)

    def watch(self, member, path=None):
        return Signals(self, MatchRule(type="signal", member=member, path=path))

    def close(self):
        self.connection.close()


class Bus:
    """A dbus-daemon at `path`, with a configuration in which {path} stands for that."""

    def __init__(self, path, config=OPEN_BUS):
        self.address = f"unix:path={path}"
        self._clients = []
        config_path = path.with_suffix(".conf")
        config_path.write_text(config.replace("{path}", str(path)))
        log_path = path.with_suffix(".log")
        with open(log_path, "ab") as log:
            self._process = subprocess.Popen(
                ["dbus-daemon", "--nofork", "--nosyslog", "--print-address",
                 f"--config-file={config_path}"], stdout=subprocess.PIPE, stderr=log)
        with self._process.stdout as output:
            assert output.readline(), log_path.read_text()

    def connect(self):
        self._clients.append(Client(self.address))
        return self._clients[-1]

    def kill(self):
        """The bus goes before its clients, so nobody hears of them leaving."""
        self._process.kill()
        self._process.wait()

    def close(self):
        while self._clients:
            self._clients.pop().close()
        self._process.terminate()
        self._process.wait()
