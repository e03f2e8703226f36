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

# Options for add_adapter(), as the drivers of Linux 6.1 behave. A bridge's firmware is not in that
# source: the rig takes it to send an empty message as it is given, and an MCP2221 to be busy
# between two reports, at which its driver gives up.
REAL_ADAPTERS = {
    "bcm2835": dict(name="bcm2835 (i2c@7e804000)", nak=errno.EREMOTEIO),
    "cp2112": dict(name="CP2112 SMBus Bridge on hidraw2", quick=False, empty="sent", max_length=61,
                   length_error=errno.EINVAL, nak=errno.ETIMEDOUT),
    "cp2112-rev1": dict(name="CP2112 SMBus Bridge on hidraw2", quick=False, empty="sent",
                        max_length=61, length_error=errno.EINVAL, nak=errno.ETIMEDOUT,
                        combined=False),
    "designware": dict(name="Synopsys DesignWare I2C adapter", quick=False, nak=errno.EREMOTEIO),
    "ft260": dict(name="FT260 usb-i2c bridge on hidraw0", split=60, quick_byte=True, nak=errno.EIO),
    "geni": dict(name="Geni-I2C", quick=False, empty="unchecked"),
    "i801": dict(name="SMBus I801 adapter at efa0", smbus=True),
    "mcp2221": dict(name="MCP2221 usb-i2c bridge", max_length=60, length_error=errno.EIO,
                    quick_byte=True),
    "mxs": dict(name="MXS I2C adapter", empty="refused"),
    "omap": dict(name="OMAP I2C adapter", quick=False, nak=errno.EREMOTEIO),
    "qcom-cci": dict(name="Qualcomm-CCI", max_length=11),
    "tegra": dict(name="7000c400.i2c", quick=False, nak=errno.EREMOTEIO),
    "tiny-usb": dict(name="i2c-tiny-usb at bus 001 device 007"),
}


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
    quick       SMBus has the Quick command
    quick_byte  a Quick write sends its command as a data byte
    empty       an empty message is "sent", "refused" or "unchecked" (a violation); by default it
                is sent if there is Quick
    combined    a plain transfer may have several messages
    max_length  bytes in a message, the register included; a longer one gives `length_error`
    split       a longer write goes out as several, with no error
    hertz       a transfer takes as long as on a wire with this clock
    nak         the errno for an address that nobody acknowledges
    controller  the name of its platform device
    parent      the adapter above, for a multiplexer's channel
    """

    def __init__(self, rig, number, name=None, smbus=False, blocks=True, quick=True,
                 quick_byte=False, empty=None, combined=True, max_length=8192,
                 length_error=errno.EOPNOTSUPP, split=8192, hertz=None, nak=errno.ENXIO,
                 controller=None, parent=None):
        super().__init__(rig, f"i2c-{number}", 89, number)
        self.number, self.name = number, name or f"Rig adapter {number}"
        self._parent, self._channels = parent, []
        self._controller = f"/sys/devices/platform/{controller or f'rig-i2c.{number}'}"
        self.sysfs_path = f"{parent.sysfs_path if parent else self._controller}/i2c-{number}"
        self.max_length, self.length_error = max_length, length_error
        self.hertz, self.nak = hertz, nak
        self.devices = {}
        self.waiting = False  # a transfer is held up by stick()
        self._plain = not smbus
        self._sizes = {BYTE, BYTE_DATA} | ({I2C_BLOCK} if blocks else set())
        self._sizes |= {QUICK} if quick else set()
        self._quick_byte, self._combined, self._split = quick_byte, combined, split
        self._empty = empty or ("sent" if quick else "refused")
        self._drivers = {}
        self._stuck, self._timeout = False, None
        if parent:
            parent._channels.append(self)

    def add_chip(self, model, address, **wiring):
        self.devices[address] = Chip(self._rig, model, address, **wiring)
        self._rig.chips.append(self.devices[address])
        return self.devices[address]

    def add_foreign(self, address):
        self.devices[address] = Foreign()

    def bind_driver(self, address, driver="leds-is31fl319x"):
        if self.plugged:
            self._describe_client(address, driver)
        self._drivers[address] = driver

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

    def _above(self):
        return [self._parent, *self._parent._above()] if self._parent else []

    def _below(self):
        return [each for channel in self._channels for each in (channel, *channel._below())]

    def _is_held(self, address):
        return any(address in each._drivers for each in (self, *self._above(), *self._below()))

    def _client_path(self, address):
        return f"{self.sysfs_path}/{self.number}-{address:04x}"

    def _describe_client(self, address, driver):
        client = self._client_path(address)
        link = f"/sys/bus/i2c/devices/{self.number}-{address:04x}"
        (self._rig.root / "sys/bus/i2c/drivers" / driver).mkdir(exist_ok=True)
        self.add_link(f"{client}/driver", f"/sys/bus/i2c/drivers/{driver}")
        if not (self._rig.root / link[1:]).is_symlink():
            self.add_link(link, client)

    def describe(self):
        name = f"i2c-{self.number}"
        node = f"{self.sysfs_path}/i2c-dev/{name}"
        if not self._parent:
            self.add_platform_device(self._controller)
        self.add_file(f"{self.sysfs_path}/name", self.name)
        self.add_file(f"{node}/name", self.name)
        self.add_link(f"{node}/device", self.sysfs_path)
        self.add_sysfs_node(node, "/sys/class/i2c-dev")
        self.add_link(f"/sys/class/i2c-dev/{name}", node)
        self.add_link(f"/sys/bus/i2c/devices/{name}", self.sysfs_path)
        for address, driver in self._drivers.items():
            self._describe_client(address, driver)

    def ioctl(self, call):
        if call.request == I2C_FUNCS:
            return FUNC_I2C * self._plain + sum(SMBUS_FUNCTIONS[size] for size in self._sizes)
        if call.request == I2C_SLAVE:
            if self._is_held(struct.unpack("=I", call.body)[0]):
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
        if len(parts) > 1 and not self._combined:
            raise refusal(errno.EOPNOTSUPP)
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
            parts = [(bool(read), bytearray([command] if self._quick_byte and not read else []))]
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
        if min(lengths) == 0 and self._empty != "sent":
            if self._empty == "unchecked":
                self._rig.complain(f"{self.path}: its driver does not expect an empty message")
            raise refusal(errno.EOPNOTSUPP)
        if self._stuck:
            self._hang()
        for address, read, data in parts:
            if self.hertz:
                sleep(9 * (1 + len(data)) / self.hertz)
            while not read and len(data) > self._split:
                self.deliver(address, read, data[:self._split])
                data = data[self._split:]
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
            if self._is_held(address):
                self._rig.complain(f"{self.path}: {address:#x} belongs to a kernel driver")
            error = errno.ENXIO
            if device := self.devices.get(address):
                error = device.send(time, data) if read else device.receive(time, data)
            error = self.nak if error == errno.ENXIO else error
            self._rig.record(Message(time / 1e6, self.number, address, read, bytes(data), error))
        if error:
            raise refusal(error)
