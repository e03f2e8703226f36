"""A GPIO chip with both of the kernel's interfaces (linux/gpio.h): libgpiod 1.6 and 2 differ."""

import errno
import socket
import struct
from collections import namedtuple

from .chip import NEVER
from .device import Device, refusal

GPIO_TYPE = 0xB4

# Flags as version 2 has them. Version 1's are translated.
USED, ACTIVE_LOW, INPUT, OUTPUT, RISING, FALLING = 1, 2, 4, 8, 16, 32
V1_FLAGS = {1: INPUT, 2: OUTPUT, 4: ACTIVE_LOW}
ATTRIBUTE_FLAGS, ATTRIBUTE_VALUES = 1, 2

LineChange = namedtuple("LineChange", "time line level")
Request = namedtuple("Request", "connection lines consumer version")


def from_v1(flags):
    return sum(new for old, new in V1_FLAGS.items() if flags & old)


class Line:
    """`level` is the one on the wire. With nothing driving it, that is `pull`."""

    def __init__(self, rig, offset, name):
        self.offset, self.name = offset, name
        self.level = self.pull = False
        self.next_edge = NEVER
        self.request, self.flags = None, 0
        self._rig = rig
        self._output = False
        self._source, self._sinks = None, []
        self._events = 0

    @property
    def requested(self):
        return self.request is not None

    def changes(self):
        return [entry for entry in self._rig.log
                if isinstance(entry, LineChange) and entry.line is self]

    def set_pull(self, level):
        with self._rig.step():
            self.pull = level

    def wire_sdb(self, *chips, pull=False):
        with self._rig.step() as time:
            self.level = self.pull = pull
            self._sinks += chips
            for chip in chips:
                chip.drive_sdb(time, pull)
        return self

    def wire_intb(self, chip):
        return self._wire(chip, "intb")

    def wire_mark(self, chip):
        return self._wire(chip, "mark")

    def _wire(self, chip, pin):
        with self._rig.step() as time:
            self._source = (chip, pin)
            self.level = getattr(chip.status_at(time), pin)
        return self

    @property
    def value(self):
        return self.level != bool(self.flags & ACTIVE_LOW)

    def drive(self, value):
        self._output = bool(value) != bool(self.flags & ACTIVE_LOW)

    def update(self, time):
        """Brings the wire up to date with whatever drives it."""
        level = self._output if self.flags & OUTPUT else self.pull
        if self._source:
            chip, pin = self._source
            status = chip.status_at(time)
            level = getattr(status, pin)
            self.next_edge = status.next_mark if pin == "mark" else NEVER
        if level == self.level:
            return
        self.level = level
        self._rig.record(LineChange(time / 1e6, self, level))
        for chip in self._sinks:
            chip.drive_sdb(time, level)
        if self.flags & (RISING if self.value else FALLING):
            self._send_event(time * 1000, 1 if self.value else 2)

    def _send_event(self, nanoseconds, kind):
        self._events += 1
        if self.request.version == 1:
            event = struct.pack("@QI0Q", nanoseconds, kind)
        else:
            event = struct.pack("=Q4I24x", nanoseconds, kind, self.offset, *[self._events] * 2)
        try:
            self.request.connection.send(event, socket.MSG_DONTWAIT)
        except OSError:
            pass  # the reader is gone, or so far behind that the kernel would drop it too


class GpioChip(Device):
    """chip[17] and chip["LED_SDB"] give a line. `names` maps offsets to names."""

    def __init__(self, rig, number, label=None, names=None, count=32, controller=None):
        self.name, self.label = f"gpiochip{number}", label or f"rig-gpio{number}"
        super().__init__(rig, self.name, 254, number)
        self.lines = [Line(rig, i, (names or {}).get(i, "")) for i in range(count)]
        self._requests = {}
        self._controller = f"/sys/devices/platform/{controller or f'rig-{self.name}'}"

    def __getitem__(self, key):
        return next(line for line in self.lines if key in (line.offset, line.name))

    def describe(self):
        folder = self._controller
        self.add_platform_device(folder)
        self.add_sysfs_node(f"{folder}/{self.name}", "/sys/bus/gpio")
        self.add_link(f"/sys/bus/gpio/devices/{self.name}", f"{folder}/{self.name}")

    def respond(self, call):
        # Inside one step, so that no event can overtake the reply to a request.
        with self._rig.step():
            super().respond(call)

    def ioctl(self, call):
        handlers = {
            0x01: self._chip_info, 0x02: self._line_info_v1, 0x03: self._request_lines_v1,
            0x04: self._request_events_v1, 0x08: self._get_v1, 0x09: self._set_v1,
            0x05: self._line_info_v2, 0x07: self._request_v2, 0x0E: self._get_v2,
            0x0F: self._set_v2,
        }
        kind, number = divmod(call.request & 0xFFFF, 256)
        if kind != GPIO_TYPE or number not in handlers:
            raise refusal(errno.ENOTTY)
        handlers[number](call)

    def released(self, connection):
        with self._rig.step():
            inode = next(i for i, each in self._requests.items() if each.connection is connection)
            for line in self._requests.pop(inode).lines:
                line.request, line.flags = None, 0

    def _line(self, offset):
        if offset >= len(self.lines):
            raise refusal(errno.EINVAL)
        return self.lines[offset]

    def _request(self, call, version, consumer, settings):
        """`settings` has the offset, flags and output value of each line."""
        lines = [self._line(offset) for offset, _, _ in settings]
        if any(line.requested for line in lines):
            raise refusal(errno.EBUSY)
        request = Request(call.connection, lines, consumer, version)
        self._requests[call.connection_inode] = request
        self.hold(call)
        for line, (_, flags, value) in zip(lines, settings):
            line.request, line.flags = request, flags | USED
            line.drive(value)

    def _requested_lines(self, call):
        if call.inode not in self._requests:
            raise refusal(errno.ENODEV)
        return self._requests[call.inode].lines

    def _set(self, line, value):
        if not line.flags & OUTPUT:
            raise refusal(errno.EPERM)
        line.drive(value)

    def _chip_info(self, call):
        struct.pack_into("=32s32sI", call.body, 0, self.name.encode(), self.label.encode(),
                         len(self.lines))

    def _line_info(self, call, position):
        line = self._line(struct.unpack_from("=I", call.body, position)[0])
        return line, line.name.encode(), line.request.consumer if line.requested else b""

    def _line_info_v1(self, call):
        line, *names = self._line_info(call, 0)
        flags = line.flags & USED | bool(line.flags & OUTPUT) << 1 | (line.flags & ACTIVE_LOW) << 1
        struct.pack_into("=II32s32s", call.body, 0, line.offset, flags, *names)

    def _request_lines_v1(self, call):
        offsets = struct.unpack_from("=64I", call.body)
        flags, values, consumer, count = struct.unpack_from("=I64s32sI", call.body, 256)
        self._request(call, 1, consumer,
                      [(offsets[i], from_v1(flags), values[i]) for i in range(count)])

    def _request_events_v1(self, call):
        offset, flags, edges, consumer = struct.unpack_from("=III32s", call.body)
        self._request(call, 1, consumer, [(offset, from_v1(flags) | edges * RISING, False)])

    def _get_v1(self, call):
        for i, line in enumerate(self._requested_lines(call)):
            call.body[i] = line.value

    def _set_v1(self, call):
        for line, value in zip(self._requested_lines(call), call.body):
            self._set(line, value)

    def _line_info_v2(self, call):
        line, *names = self._line_info(call, 64)
        flags = line.flags if line.flags & OUTPUT else line.flags | INPUT
        struct.pack_into("=32s32sIIQ", call.body, 0, *names, line.offset, 0, flags)

    def _request_v2(self, call):
        offsets = struct.unpack_from("=64I", call.body)
        consumer, default_flags, used = struct.unpack_from("=32sQI", call.body, 256)
        attributes = list(struct.iter_unpack("=I4xQQ", call.body[320:320 + 24 * used]))

        def attribute(kind, index, default):
            return next((value for each, value, mask in attributes
                         if each == kind and mask >> index & 1), default)

        self._request(call, 2, consumer, [
            (offsets[i], attribute(ATTRIBUTE_FLAGS, i, default_flags),
             attribute(ATTRIBUTE_VALUES, i, 0) >> i & 1)
            for i in range(struct.unpack_from("=I", call.body, 560)[0])])

    def _get_v2(self, call):
        mask = struct.unpack("=QQ", call.body)[1]
        bits = sum(line.value << i for i, line in enumerate(self._requested_lines(call)))
        struct.pack_into("=Q", call.body, 0, bits & mask)

    def _set_v2(self, call):
        bits, mask = struct.unpack("=QQ", call.body)
        for i, line in enumerate(self._requested_lines(call)):
            if mask >> i & 1:
                self._set(line, bits >> i & 1)
