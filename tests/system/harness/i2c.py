"""An I2C adapter as i2c-dev shows it (linux/i2c-dev.h and linux/i2c.h)."""

import errno
import struct
from collections import namedtuple
from time import sleep

from .chip import Chip
from .device import Device, refusal

I2C_SLAVE, I2C_FUNCS, I2C_RDWR, I2C_SMBUS = 0x703, 0x705, 0x707, 0x720
FORBIDDEN = {0x701: "I2C_RETRIES", 0x702: "I2C_TIMEOUT", 0x706: "I2C_SLAVE_FORCE"}

FUNC_I2C = 0x1
QUICK, BYTE, BYTE_DATA, OLD_I2C_BLOCK, I2C_BLOCK = 0, 1, 2, 6, 8
SMBUS_FUNCTIONS = {QUICK: 0x10000, BYTE: 0x60000, BYTE_DATA: 0x180000, I2C_BLOCK: 0xC000000}
BLOCK_MAX = 32
MESSAGE_HEAD = struct.Struct("=HHH")

# `data` starts with the register, for a write. `error` is an errno, or 0.
Message = namedtuple("Message", "time bus address read data error")


class Foreign:
    """Some other part at an address: it acknowledges everything, and reads as FFh."""

    def receive(self, time, data):
        return 0

    def send(self, time, data):
        data[:] = b"\xff" * len(data)
        return 0


class Adapter(Device):
    """
    smbus       no plain I2C
    blocks      SMBus has I2C block transfers
    quick       a message may be empty
    max_length  bytes in a message, the register included; a longer one gives `length_error`
    hertz       a transfer takes as long as on a wire with this clock
    nak         the errno for an address that nobody acknowledges
    """

    def __init__(self, rig, number, name=None, smbus=False, blocks=True, quick=True,
                 max_length=8192, length_error=errno.EOPNOTSUPP, hertz=None, nak=errno.ENXIO):
        super().__init__(rig, f"i2c-{number}", 89, number)
        self.number, self.name = number, name or f"Rig adapter {number}"
        self.sysfs_path = f"/sys/devices/platform/rig-i2c.{number}/i2c-{number}"
        self.max_length, self.length_error = max_length, length_error
        self.hertz, self.nak = hertz, nak
        self.devices = {}
        self.waiting = False  # a transfer is held up by stick()
        self._plain = not smbus
        self._sizes = {BYTE, BYTE_DATA} | ({I2C_BLOCK} if blocks else set())
        self._sizes |= {QUICK} if quick else set()
        self._drivers = {}
        self._stuck, self._timeout = False, None

    def add_chip(self, model, address, **wiring):
        self.devices[address] = Chip(self._rig, model, address, **wiring)
        self._rig.chips.append(self.devices[address])
        return self.devices[address]

    def add_foreign(self, address):
        self.devices[address] = Foreign()

    def bind_driver(self, address, driver="leds-is31fl319x"):
        self._drivers[address] = driver
        if self.plugged:
            self._describe_client(address)

    def unbind_driver(self, address):
        del self._drivers[address]
        (self._rig.root / self._client_path(address)[1:] / "driver").unlink(missing_ok=True)

    def stick(self, timeout=None):
        """Transfers hang until unstick(), or give ETIMEDOUT after `timeout` seconds each."""
        with self._rig.step():
            self._stuck, self._timeout = True, timeout

    def unstick(self):
        with self._rig.step():
            self._stuck = False

    def messages(self, address=None):
        return [entry for entry in self._rig.log if isinstance(entry, Message)
                and entry.bus == self.number and address in (None, entry.address)]

    def _client_path(self, address):
        return f"{self.sysfs_path}/{self.number}-{address:04x}"

    def _describe_client(self, address):
        client, driver = self._client_path(address), self._drivers[address]
        link = f"/sys/bus/i2c/devices/{self.number}-{address:04x}"
        (self._rig.root / "sys/bus/i2c/drivers" / driver).mkdir(exist_ok=True)
        self.add_link(f"{client}/driver", f"/sys/bus/i2c/drivers/{driver}")
        if not (self._rig.root / link[1:]).is_symlink():
            self.add_link(link, client)

    def describe(self):
        name = f"i2c-{self.number}"
        node = f"{self.sysfs_path}/i2c-dev/{name}"
        self.add_folder(self.sysfs_path.rpartition("/")[0])
        self.add_file(f"{self.sysfs_path}/name", self.name)
        self.add_file(f"{node}/name", self.name)
        self.add_link(f"{node}/device", self.sysfs_path)
        self.add_sysfs_node(node, "/sys/class/i2c-dev")
        self.add_link(f"/sys/class/i2c-dev/{name}", node)
        self.add_link(f"/sys/bus/i2c/devices/{name}", self.sysfs_path)
        for address in self._drivers:
            self._describe_client(address)

    def ioctl(self, call):
        if call.request == I2C_FUNCS:
            return FUNC_I2C * self._plain + sum(SMBUS_FUNCTIONS[size] for size in self._sizes)
        if call.request == I2C_SLAVE:
            if struct.unpack("=I", call.body)[0] in self._drivers:
                raise refusal(errno.EBUSY)
            return 0
        if call.request == I2C_RDWR:
            return self._read_write(memoryview(call.body))
        if call.request == I2C_SMBUS:
            return self._smbus(*call.body[:4], memoryview(call.body)[4:])
        if call.request in FORBIDDEN:
            self._rig.complain(f"{self.path}: {FORBIDDEN[call.request]} harms its other users")
        raise refusal(errno.ENOTTY)

    def _read_write(self, body):
        if not self._plain:
            raise refusal(errno.EOPNOTSUPP)
        parts = []
        while body:
            address, flags, length = MESSAGE_HEAD.unpack_from(body)
            body = body[MESSAGE_HEAD.size:]
            parts.append((address, bool(flags & 1), body[:length]))
            body = body[length:]
        self._transfer(parts)
        return len(parts)

    def _smbus(self, address, read, command, size, block):
        if size == OLD_I2C_BLOCK:
            size, block[0] = I2C_BLOCK, BLOCK_MAX if read else block[0]
        if size not in self._sizes:
            raise refusal(errno.EOPNOTSUPP)
        if size == I2C_BLOCK and block[0] > BLOCK_MAX:
            raise refusal(errno.EINVAL)

        data = block[1:1 + block[0]] if size == I2C_BLOCK else block[:1]
        if size == QUICK:
            parts = [(bool(read), bytearray())]
        elif size == BYTE:
            parts = [(True, data) if read else (False, bytes([command]))]
        elif read:
            parts = [(False, bytes([command])), (True, data)]
        else:
            parts = [(False, bytes([command, *data]))]
        self._transfer([(address, *part) for part in parts])

    def _transfer(self, parts):
        lengths = [len(data) for _, _, data in parts]
        if max(lengths) > self.max_length:
            raise refusal(self.length_error)
        if min(lengths) == 0 and QUICK not in self._sizes:
            raise refusal(errno.EOPNOTSUPP)
        if self._stuck:
            self._hang()
        for address, read, data in parts:
            if self.hertz:
                sleep(9 * (1 + len(data)) / self.hertz)
            self.deliver(address, read, data)

    def _hang(self):
        self.waiting = True
        freed = self._rig.wait_for(lambda: not self._stuck or not self.plugged, self._timeout)
        self.waiting = False
        if not self.plugged:
            raise refusal(errno.ENODEV)
        if not freed:
            raise refusal(errno.ETIMEDOUT)

    def deliver(self, address, read, data):
        with self._rig.step() as time:
            if address in self._drivers:
                self._rig.complain(f"{self.path}: {address:#x} belongs to a kernel driver")
            error = errno.ENXIO
            if device := self.devices.get(address):
                error = device.send(time, data) if read else device.receive(time, data)
            error = self.nak if error == errno.ENXIO else error
            self._rig.record(Message(time / 1e6, self.number, address, read, bytes(data), error))
        if error:
            raise refusal(error)
