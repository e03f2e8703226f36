"""The checks that every other test relies on must be able to fail."""

import errno
import sys

import pytest

from harness import Programs, wait_until

# Sends one message with I2C_RDWR, and exits with the errno.
SEND = """
import ctypes, fcntl, os, struct, sys
node, address, *data = sys.argv[1:]
buffer = ctypes.create_string_buffer(bytes.fromhex("".join(data)))
message = ctypes.create_string_buffer(
    struct.pack("HHHP", int(address, 16), 0, len(data), ctypes.addressof(buffer)))
try:
    fcntl.ioctl(os.open(node, os.O_RDWR), 0x707, struct.pack("PI", ctypes.addressof(message), 1))
except OSError as error:
    sys.exit(error.errno)
"""


def send(adapter, message):
    return sys.executable, "-S", "-c", SEND, adapter.path, *message.split()


def test_programs_see_only_the_rig(rig, programs):
    assert programs.run("ls", "/sys/class").stdout == "i2c-dev\n"
    rig.add_adapter(7, name="Bridge")
    assert programs.run("cat", "/sys/class/i2c-dev/i2c-7/name").stdout == "Bridge\n"
    programs.run("sh", "-c", "test -c /dev/i2c-7 && test ! -e /dev/i2c-1")


def test_a_message_reaches_the_model_and_the_log(rig, programs):
    adapter = rig.add_adapter()
    chip = adapter.add_chip("sn3199", 0x64)
    programs.run(*send(adapter, "64 00 01"))
    programs.run(*send(adapter, "64 0f 80 00"))
    programs.run(*send(adapter, "65 00"), status=errno.ENXIO)

    assert chip.light == [0] * 8 + [10000]
    assert [(each.register, each.average[8]) for each in chip.history] == [
        (0x00, 0), (0x0F, 0), (0x10, 10000)]
    assert [(each.address, each.data, each.error) for each in rig.log] == [
        (0x64, b"\x00\x01", 0), (0x64, b"\x0f\x80\x00", 0), (0x65, b"\x00", errno.ENXIO)]


def test_a_violation_is_reported(rig, programs):
    adapter = rig.add_adapter()
    chip = adapter.add_chip("is31fl3196a", 0x64)
    programs.run(*send(adapter, "64 07 01 02"))
    assert len(rig.violations) == 1 and "auto-increment" in rig.violations[0]
    chip.clear_violations()


def test_a_stuck_bus_holds_up_no_other(rig, programs):
    stuck, free = rig.add_adapter(1), rig.add_adapter(2)
    free.add_foreign(0x50)
    stuck.stick()
    sender = programs.start(*send(stuck, "50 00"))
    wait_until(lambda: stuck.waiting)
    programs.run(*send(free, "50 00"))
    assert sender.running
    stuck.unplug()
    assert sender.wait() == errno.ENODEV


def test_a_marked_breath_moves_its_line(rig):
    chip = rig.add_adapter().add_chip("sn3199", 0x64)
    line = rig.add_gpio()[3].wire_mark(chip)
    for message in [(0x00, 0x01), (0x06, 0x10), (0x03, 0x10)]:
        chip.write(*message)
    wait_until(lambda: len(line.changes()) >= 2)
    fall, rise = line.changes()[:2]
    assert (fall.level, rise.level) == (False, True)
    assert rise.time - fall.time == pytest.approx(0.260)


@pytest.mark.parametrize("script, fault", [
    ("exit 3", "ended with status 3"),
    ("echo '==1==ERROR: AddressSanitizer: heap-use-after-free' >&2", "sanitizer"),
    ("echo 'a.c:1:2: runtime error: shift exponent' >&2", "sanitizer"),
    ("echo 'WARNING: ThreadSanitizer: data race' >&2", "sanitizer"),
])
def test_a_bad_end_fails_the_test(folder, rig, script, fault):
    programs = Programs(folder, rig)
    process = programs.start("sh", "-c", script)
    wait_until(lambda: not process.running)
    with pytest.raises(AssertionError, match=fault):
        programs.close()
