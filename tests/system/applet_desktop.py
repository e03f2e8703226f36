"""A desktop for isled-applet: a private X server, a screen reader's view, and a tray."""

import os
import shutil
import struct
import subprocess
from contextlib import suppress
from pathlib import Path

from jeepney import DBusAddress, HeaderFields, new_error, new_method_return, new_signal

from harness import Bus, DBusError, wait_until
from harness.basics import DEADLINE, built
from harness.bus import PROPERTIES
from harness.system import Service

APPLET = "clients/applet/isled-applet"
ATSPI = "org.a11y.atspi."
FOCUSED, SELECTED, SENSITIVE = 12, 23, 24  # AtspiStateType
WINDOW_COORDINATES = 1
WIDTH, HEIGHT = 1000, 760
FRAME = 5  # GTK's border, which those coordinates leave out


class Registry(Service):
    """Where a program announces its widgets to screen readers."""

    def __init__(self, bus):
        self.roots = []
        super().__init__(bus, ATSPI + "Registry")

    def Embed(self, call, root):
        self.send(new_method_return(call, "(so)", ((ATSPI + "Registry", "/"),)))
        self.roots.append(root)

    def GetRegisteredEvents(self, call):
        self.send(new_method_return(call, "a(ss)", ([],)))

    def __getattr__(self, _member):
        return lambda call, *_: self.send(
            new_error(call, "org.freedesktop.DBus.Error.UnknownMethod"))


class Widget:
    def __init__(self, client, owner, path):
        self._client, self._owner, self._path = client, owner, path

    def _call(self, interface, *call):
        return self._client.call(self._path, interface, *call, destination=self._owner)

    def _get(self, interface, name):
        return self._call(PROPERTIES, "Get", "ss", ATSPI + interface, name)

    def _has_state(self, bit):
        return bool(self._call(ATSPI + "Accessible", "GetState")[0] >> bit & 1)

    name = property(lambda self: self._get("Accessible", "Name"))
    role = property(lambda self: self._call(ATSPI + "Accessible", "GetRoleName"))
    value = property(lambda self: self._get("Value", "CurrentValue"))
    focused = property(lambda self: self._has_state(FOCUSED))
    selected = property(lambda self: self._has_state(SELECTED))
    sensitive = property(lambda self: self._has_state(SENSITIVE))

    @property
    def text(self):
        return self._call(ATSPI + "Text", "GetText", "ii", 0, self._get("Text", "CharacterCount"))

    @property
    def box(self):
        """Left, top, width and height."""
        return self._call(ATSPI + "Component", "GetExtents", "u", WINDOW_COORDINATES)

    def walk(self):
        """All below it, nearest first, but for what vanishes meanwhile."""
        widgets = [self]
        for widget in widgets:
            try:
                children = widget._call(ATSPI + "Accessible", "GetChildren")
            except DBusError:
                continue
            for child in children:
                widgets.append(Widget(self._client, *child))
                yield widgets[-1]

    def _read_all(self, read):
        for widget in self.walk():
            with suppress(DBusError):
                yield read(widget)

    def names(self):
        return list(filter(None, self._read_all(lambda widget: widget.name)))

    def focused_roles(self):
        return set(filter(None, self._read_all(lambda widget: widget.focused and widget.role)))

    def find(self, name):
        """The control of that name, which its caption shares."""
        __tracebackhide__ = True
        return wait_until(lambda: next(filter(None, self._read_all(
            lambda widget: widget.name == name and widget.role != "label" and widget)), None),
            lambda: f"{name!r} among {self.names()}")

    def wait_text(self, part):
        __tracebackhide__ = True
        wait_until(lambda: any(self._read_all(lambda widget: part in widget.name)),
                   lambda: f"{part!r} in {self.names()}")


class Desktop:
    """Has no window manager, so the applet's window is at the top left corner."""

    def __init__(self, folder, programs):
        self._programs, self._folder = programs, folder
        self._server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24",
             "-nolisten", "tcp", "-noreset", "-extension", "GLX", "-fbdir", folder],
            stdout=subprocess.PIPE)
        with self._server.stdout as output:
            self._display = {"DISPLAY": f":{int(output.readline())}"}
        self._bus = Bus(folder / "a11y-bus")
        self._registry, self._reader = Registry(self._bus), self._bus.connect()
        self.process = self.window = None
        settings = folder / ".config/gtk-4.0/settings.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text("[Settings]\ngtk-enable-animations=0\ngtk-cursor-blink=0\n")
        # Copies, since the source and build folders may be closed to other users.
        suppressions = shutil.copy(Path(__file__).with_name("applet.supp"), folder)
        self.program = shutil.copy(built(APPLET), folder)
        self.env = self._display | {
            "AT_SPI_BUS_ADDRESS": self._bus.address, "GTK_A11Y": "atspi", "GDK_BACKEND": "x11",
            "GSK_RENDERER": "cairo", "GDK_DISABLE": "gl,vulkan", "GSETTINGS_BACKEND": "memory",
            "G_SLICE": "always-malloc", "G_DEBUG": "fatal-criticals", "LC_ALL": "C.UTF-8",
            # Older GTK knows no GDK_DISABLE, and Mesa, where it is installed, leaks once loaded.
            "__EGL_VENDOR_LIBRARY_FILENAMES": "",
            "LSAN_OPTIONS": f"suppressions={suppressions}:print_suppressions=0",
            "LD_PRELOAD": "",
        }

    def launch(self, *arguments, **options):
        self._registry.roots.clear()
        self.process = self._programs.start(self.program, *arguments, env=self.env, **options)
        return self.process

    def start(self, *arguments, **options):
        """Returns the widgets once the window is open and has the keyboard."""
        self.launch(*arguments, **options)
        self.focus()
        self.window = Widget(self._reader, *wait_until(lambda: self._registry.roots)[0])
        return self.window

    def xdotool(self, *arguments, check=True):
        return subprocess.run(["xdotool", *map(str, arguments)], env=os.environ | self._display,
                              check=check, capture_output=True, text=True, timeout=DEADLINE).stdout

    def visible(self):
        return self.xdotool("search", "--onlyvisible", "--name", "^LEDs$", check=False).strip()

    def focus(self):
        self.xdotool("windowfocus", "--sync", wait_until(self.visible, "the window"))

    def press(self, *keys):
        self.xdotool("key", "--delay", 0, *keys)

    def type(self, text):
        self.xdotool("type", "--delay", 0, text)

    def _point_at(self, widget, across=0.5):
        left, top, width, height = wait_until(lambda: (box := widget.box)[2] > 0 and box)
        shift = FRAME - next(self.window.walk()).box[0]  # GTK versions differ on the origin
        return "mousemove", shift + int(left + width * across), shift + top + height // 2

    def click(self, widget, across=0.5):
        """Leaves at once, or a tooltip might come and take the next click."""
        self.xdotool(*self._point_at(widget, across), "click", "--delay", 0, 1,
                     "mousemove", WIDTH - 1, HEIGHT - 1)

    def drag(self, slider, start, end):
        """Both are fractions of its width, and may lie beyond it."""
        steps = [self._point_at(slider, start + (end - start) * i / 8) for i in range(9)]
        self.xdotool(*steps[0], "mousedown", 1, *sum(steps, ()), "mouseup", 1)

    def wheel_down(self, widget, notches):
        self.xdotool(*self._point_at(widget), "click", "--repeat", notches, "--delay", 0, 5)

    def _popups(self):
        return len(self.xdotool("search", "--onlyvisible", "--class", "isled-applet").split()) - 1

    def choose_below(self, steps):
        """Takes a later entry of the drop-down that is opening."""
        wait_until(self._popups, "the drop-down to open")
        self.press(*["Down"] * steps, "Return")
        wait_until(lambda: not self._popups(), "the drop-down to close")
        # GTK hands the focus back a frame later, and drops the keys that come before.
        wait_until(lambda: self.window.focused_roles() - {"list item"}, "the focus to come back")

    def colors(self, box=(0, 0, WIDTH, HEIGHT)):
        """Red, green and blue at every third pixel of a box, from the server's XWD file."""
        screen = (self._folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack_from(">25I", screen)
        start, stride = header[0] + 12 * header[19], header[12]
        left, top, width, height = box
        rows = (screen[at:at + 4 * width]
                for y in range(top, top + height, 3) for at in [start + y * stride + 4 * left])
        return {color for row in rows for color in zip(row[2::12], row[1::12], row[::12])}

    def close(self):
        try:
            if self.process and not self.process.checked:
                assert self.process.stop() == 0, self.process.log
        finally:
            self._registry.close()
            self._bus.close()
            self._server.terminate()
            self._server.wait()


class Portal(Service):
    """Tells programs whether the user prefers a dark look."""

    def __init__(self, bus, dark):
        self._dark = dark
        super().__init__(bus, "org.freedesktop.portal.Desktop")

    def Read(self, call, *setting):
        assert setting == ("org.freedesktop.appearance", "color-scheme")
        self.send(new_method_return(call, "v", (("v", ("u", int(self._dark))),)))

    def set_dark(self, dark):
        address = DBusAddress("/org/freedesktop/portal/desktop",
                              interface="org.freedesktop.portal.Settings")
        self.send(new_signal(address, "SettingChanged", "ssv",
                             ("org.freedesktop.appearance", "color-scheme", ("u", int(dark)))))

    __getattr__ = Registry.__getattr__


class Tray(Service):
    """A StatusNotifierWatcher, and the panel that operates the icon."""

    NAME = "org.kde.StatusNotifierWatcher"
    ITEM = "org.kde.StatusNotifierItem"

    def __init__(self, bus, host=True):
        self.items, self.answers, self._host = [], 0, host
        self._panel = bus.connect()
        super().__init__(bus, self.NAME)

    def RegisterStatusNotifierItem(self, call, service):
        assert service == call.header.fields[HeaderFields.sender]
        self.items.append(service)
        self.send(new_method_return(call))

    def Get(self, call, _interface, name):
        value = {"IsStatusNotifierHostRegistered": ("b", self._host)}[name]
        self.send(new_method_return(call, "v", (value,)))
        self.answers += 1

    def wait_asked(self, count=1):
        wait_until(lambda: self.answers >= count, "the applet to ask for a host")
        self.get("Id")  # lets it take the answer in

    def set_host(self, host):
        self._host, count = host, self.answers + 1
        self.send(new_signal(DBusAddress("/StatusNotifierWatcher", interface=self.NAME),
                             "StatusNotifierHost" + ("Registered" if host else "Unregistered")))
        self.wait_asked(count)

    def call(self, *call, path="/StatusNotifierItem", interface=ITEM):
        return self._panel.call(path, interface, *call, destination=self.items[-1])

    def get(self, name):
        return self.call("Get", "ss", self.ITEM, name, interface=PROPERTIES)

    def choose(self, label):
        menu = {"path": self.get("Menu"), "interface": "com.canonical.dbusmenu"}
        _, (_, _, entries) = self.call("GetLayout", "iias", 0, -1, [], **menu)
        [number] = [number for number, properties, _ in entries if properties["label"] == label]
        # Some panels ask for the labels apart.
        self.call("AboutToShow", "i", 0, **menu)
        [(_, properties)] = self.call("GetGroupProperties", "aias", [number, 99], [], **menu)
        assert properties["label"] == label
        self.call("Event", "isvu", number, "clicked", ("i", 0), 0, **menu)
