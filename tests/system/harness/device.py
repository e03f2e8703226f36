"""A device node in the rig's tree. It answers the ioctls that tests/rig/ioctl.c sends."""

import errno
import os
import select
import shutil
import socket
import stat
import struct
import threading
import traceback
from collections import namedtuple

HEADER = struct.Struct("=QQIi")

# `body` is a bytearray, to be changed in place for the reply.
Call = namedtuple("Call", "request body inode connection connection_inode")


def refusal(error):
    return OSError(error, os.strerror(error))


class Device:
    """A thread for each device takes one call at a time, as the kernel's bus lock does."""

    def __init__(self, rig, name, major, minor):
        self.path = f"/dev/{name}"
        self.plugged = False
        self._rig, self._number = rig, (major, minor)
        self._held = {}  # the connections that outlive their call, by the client's inode
        self._files = []

    def describe(self):
        """Makes the device's entries in sysfs."""
        raise NotImplementedError

    def ioctl(self, call):
        """Returns the result, or raises OSError."""
        raise NotImplementedError

    def released(self, connection):
        """The client closed a connection that hold() kept."""

    def hold(self, call):
        self._held[call.connection_inode] = call.connection

    def _place(self, path):
        place = self._rig.root / path.lstrip("/")
        place.parent.mkdir(parents=True, exist_ok=True)
        self._files.append(place)
        return place

    def add_folder(self, path):
        self._place(path).mkdir(exist_ok=True)

    def add_file(self, path, text):
        self._place(path).write_text(text + "\n")

    def add_link(self, path, target):
        place = self._place(path)
        place.symlink_to(os.path.relpath(self._rig.root / target.lstrip("/"), place.parent))

    def add_platform_device(self, folder):
        self.add_folder(folder)
        self.add_link(f"/sys/bus/platform/devices/{os.path.basename(folder)}", folder)

    def add_sysfs_node(self, folder, subsystem):
        number = "{}:{}".format(*self._number)
        self.add_file(f"{folder}/dev", number)
        self.add_link(f"{folder}/subsystem", subsystem)
        self.add_link(f"/sys/dev/char/{number}", folder)

    def plug(self):
        """Descriptors from before the last unplug() stay dead, as they do in the kernel."""
        address = self._rig.new_socket_path()
        self._listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._listener.bind(str(address))
        self._listener.listen()
        address.chmod(0o666)
        self.plugged = True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

        self.describe()
        node = address.with_suffix(".node")
        node.write_text(str(address))
        node.chmod(stat.S_ISVTX | 0o666)
        os.utime(node, (0, os.makedev(*self._number)))
        node.rename(self._place(self.path))

    def unplug(self):
        with self._rig.step():
            self.plugged = False
        self._listener.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        self._listener.close()
        while self._files:
            place = self._files.pop()
            if place.is_dir() and not place.is_symlink():
                shutil.rmtree(place)
            else:
                place.unlink(missing_ok=True)

    def _serve(self):
        while self.plugged:
            poller = select.poll()
            for each in [self._listener, *self._held.values()]:
                poller.register(each, select.POLLIN)
            ready = {fd for fd, _ in poller.poll()}
            # Closes come first, so that a line can be requested again at once.
            closed = [inode for inode, each in self._held.items() if each.fileno() in ready]
            if closed:
                self._release(closed)
            elif self.plugged:
                try:
                    self._answer(self._listener.accept()[0])
                except OSError:
                    pass  # the caller was killed, or the device unplugged
        self._release(list(self._held))

    def _release(self, inodes):
        for inode in inodes:
            with self._held.pop(inode) as connection:
                self.released(connection)

    def _answer(self, connection):
        try:
            if packet := connection.recv(32768):
                inode, connection_inode, request, _ = HEADER.unpack_from(packet)
                body = bytearray(packet[HEADER.size:])
                self.respond(Call(request, body, inode, connection, connection_inode))
        finally:
            if connection not in self._held.values():
                connection.close()

    def respond(self, call):
        try:
            result = self.ioctl(call) or 0
        except OSError as error:
            result = -error.errno
        except Exception:
            self._rig.complain(traceback.format_exc())
            result = -errno.EIO
        call.connection.send(HEADER.pack(0, 0, call.request, result) + call.body)
