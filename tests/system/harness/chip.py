"""One chip on the rig: a model from daemon/output/sim, whose sim.h the structures here follow."""

import ctypes
import errno
import functools
from array import array
from collections import namedtuple
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint, c_uint8, c_void_p

from .basics import built, wait_until

NEVER = 2**63 - 1

# In ohms, for a chip that a test gives no resistor.
USUAL_RESISTOR = {
    **dict.fromkeys(["is31fl3216", "is31fl3196a", "sn3199"], 100e3),
    "is31fl3731": 20e3,
    **dict.fromkeys(["is31fl3218", "sn3218", "is31fl3235", "is31fl3235a", "is31fl3236",
                     "is31fl3236a"], 3.3e3),
    **dict.fromkeys(["is31fl3741", "is31fl3741a", "is31fl3743a", "is31fl3745", "is31fl3746a"],
                    10e3),
}

# The light after one change. `register` and `value` are None unless a byte caused it.
Moment = namedtuple("Moment", "time register value average crest peak")


class Config(ctypes.Structure):
    _fields_ = [("model", c_char_p), ("address", c_uint8), ("resistor", c_double),
                ("allow_burst", c_bool), ("clock_input", c_bool), ("input_pins", c_uint8)]


class Status(ctypes.Structure):
    _fields_ = [("running", c_bool), ("slave", c_bool), ("intb", c_bool), ("pins", c_uint8),
                ("driven", c_uint8), ("mark", c_bool), ("next_mark", c_int64)]


class Failure(ctypes.Structure):
    _fields_ = [("error", c_int), ("after", c_uint), ("count", c_uint), ("bytes", c_uint)]


Observer = ctypes.CFUNCTYPE(None, c_void_p, c_void_p, c_int64, c_uint8, c_uint8)

# The result of each function, then its parameters after the first.
PROTOTYPES = {
    "new": (c_int, c_void_p),
    "free": (None,),
    "channel_count": (c_uint,),
    "write": (c_int, c_int64, c_char_p, c_size_t),
    "read": (c_int, c_int64, c_char_p, c_size_t),
    "get_channels": (None, c_int64, c_void_p),
    "get_status": (None, c_int64, c_void_p),
    "get_register": (c_uint8, c_uint, c_uint8),
    "set_sdb": (None, c_int64, c_bool),
    "set_inputs": (None, c_uint8),
    "set_line_in": (None, c_double),
    "observe": (None, Observer, c_void_p),
    "violation": (c_char_p, c_uint),
    "clear_violations": (None,),
    "set_power": (None, c_int64, c_bool),
    "scramble": (None, c_int64, c_uint),
    "corrupt": (None, c_int64, c_uint, c_uint8, c_uint8),
    "fail": (None, c_void_p),
    "set_led": (None, c_uint, c_int),
    "set_id": (None, c_uint8),
}


@functools.cache
def library():
    # PyDLL keeps the interpreter's lock, which would cost more to pass around than these calls do.
    sim = ctypes.PyDLL(str(built("tests/rig/librig-models.so")))
    for name, (result, *parameters) in PROTOTYPES.items():
        function = getattr(sim, f"sim_{name}")
        function.restype, function.argtypes = result, [c_void_p, *parameters]
    return sim


def pin_mask(channels):
    return sum(1 << (channel - 9) for channel in channels)


class Chip:
    """Currents are in microamps. In a list, element 0 is channel 1."""

    def __init__(self, rig, model, address, resistor=None, burst=False, slave=False, inputs=()):
        self.model, self.address = model, address
        self.history = []
        self._rig, self._sim, self._handle = rig, library(), c_void_p()
        self._inputs = set()
        resistor = resistor or USUAL_RESISTOR[model]
        config = Config(model.encode(), address, resistor, burst, slave, pin_mask(inputs))
        error = self._sim.sim_new(ctypes.byref(config), ctypes.byref(self._handle))
        assert error == 0, f"there is no {model} at {address:#x}"
        self.channels = self._sim.sim_channel_count(self._handle)
        self._observer = Observer(lambda _data, _chip, *byte: self._record(*byte))
        self._sim.sim_observe(self._handle, self._observer, None)

    def __del__(self):
        self._sim.sim_free(self._handle)

    def _moment(self, time, register=None, value=None):
        light = array("d", bytes(8 * 3 * self.channels))
        self._sim.sim_get_channels(self._handle, time, light.buffer_info()[0])
        parts = (light[i::3] for i in range(3))
        return Moment(time / 1e6, register, value, *parts)

    def _record(self, time, register=None, value=None):
        if self._rig.recording:
            self.history.append(self._moment(time, register, value))

    def _change(self, name, *arguments, timed=False):
        with self._rig.step() as time:
            getattr(self._sim, f"sim_{name}")(self._handle, *([time] if timed else []), *arguments)
            self._record(time)

    # For the adapter and the GPIO lines, which are inside a step already.

    def receive(self, time, data):
        return -self._sim.sim_write(self._handle, time, bytes(data), len(data))

    def send(self, time, data):
        buffer = ctypes.create_string_buffer(len(data))
        error = -self._sim.sim_read(self._handle, time, buffer, len(data))
        data[:] = buffer.raw
        return error

    def drive_sdb(self, time, level):
        self._sim.sim_set_sdb(self._handle, time, level)
        self._record(time)

    def status_at(self, time):
        status = Status()
        self._sim.sim_get_status(self._handle, time, ctypes.byref(status))
        return status

    # What a test can see.

    def moment(self, at=None):
        """The light now, or at a later time if nothing more is written."""
        with self._rig.step() as time:
            return self._moment(max(time, round((at or 0) * 1e6)))

    @property
    def light(self):
        return list(self.moment().average)

    @property
    def lit(self):
        return {channel for channel, current in enumerate(self.light, 1) if current > 0}

    def wait_lit(self, channels):
        """Waits until these channels are lit, and no other."""
        __tracebackhide__ = True
        wanted = set(channels)
        wait_until(lambda: self.lit == wanted,
                   lambda: f"the {self.model} to light {sorted(wanted)}, not {sorted(self.lit)}")

    @property
    def status(self):
        with self._rig.step() as time:
            return self.status_at(time)

    def pin(self, channel):
        """The level that the 3216 drives on a GPIO port, or None."""
        status, mask = self.status, pin_mask([channel])
        return bool(status.pins & mask) if status.driven & mask else None

    def register(self, number, page=0):
        with self._rig.step():
            return self._sim.sim_get_register(self._handle, page, number)

    @property
    def violations(self):
        texts = []
        with self._rig.step():
            while text := self._sim.sim_violation(self._handle, len(texts)):
                texts.append(text.decode())
        return texts

    # What a test can do.

    def clear_violations(self):
        self._change("clear_violations")

    def write(self, *data):
        """One message, as another program would send it. It is not logged."""
        with self._rig.step() as time:
            assert self.receive(time, data) == 0

    def set_power(self, on):
        self._change("set_power", on, timed=True)

    def power_cycle(self):
        with self._rig.step():
            self.set_power(False)
            self.set_power(True)

    def scramble(self, seed):
        self._change("scramble", seed, timed=True)

    def corrupt(self, register, value, page=0):
        self._change("corrupt", page, register, value, timed=True)

    def fail(self, error=errno.ENXIO, after=0, count=0, data_bytes=0):
        """After `after` messages, `count` fail (0: all), once `data_bytes` of each have landed."""
        self._change("fail", ctypes.byref(Failure(-error, after, count, data_bytes)))

    def heal(self):
        self.fail(0)

    def set_led(self, channel, fault):
        self._change("set_led", channel, [None, "open", "short"].index(fault))

    def set_id(self, value):
        self._change("set_id", value)

    def set_input(self, channel, level):
        (self._inputs.add if level else self._inputs.discard)(channel)
        self._change("set_inputs", pin_mask(self._inputs))

    def set_line_in(self, level):
        self._change("set_line_in", level)
