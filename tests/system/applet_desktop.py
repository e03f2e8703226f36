"""A desktop for isled-applet: a private X server, a screen reader's view, and a tray."""

import os
import shutil
import struct
import subprocess
import zlib
from contextlib import suppress
from itertools import chain, islice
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
SCREEN = (1100, 800)
CROWD = 24
POPUP_ROLES = {"list item", "menu item", "radio menu item"}
SEARCH_DEADLINE = 4 * DEADLINE  # one walk takes hundreds of calls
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
        """All below it, nearest first, but for what vanishes meanwhile. Each widget costs a call,
        so it leaves out a crowd such as the effects, unless it starts there."""
        widgets = [self]
        for widget in widgets:
            try:
                children = widget._call(ATSPI + "Accessible", "GetChildren")
            except DBusError:
                continue
            if len(children) > CROWD and widget is not self:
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
            lambda: f"{name!r} among {self.names()}", SEARCH_DEADLINE)

    def wait_text(self, part):
        __tracebackhide__ = True
        wait_until(lambda: any(self._read_all(lambda widget: part in widget.name)),
                   lambda: f"{part!r} in {self.names()}", SEARCH_DEADLINE)


class Desktop:
    """Has no window manager, so the applet's window is at the top left corner."""

    def __init__(self, folder, programs, size=SCREEN):
        self._programs, self._folder, self._size = programs, folder, size
        self._server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "%dx%dx24" % size,
             "-nolisten", "tcp", "-noreset", "-extension", "GLX", "-fbdir", folder],
            stdout=subprocess.PIPE)
        with self._server.stdout as output:
            self._display = {"DISPLAY": f":{int(output.readline())}"}
        self._use_pointer()
        self._bus = Bus(folder / "a11y-bus")
        self._registry, self._reader = Registry(self._bus), self._bus.connect()
        self.process = self.window = None
        self._settings = folder / ".config/gtk-4.0/settings.ini"
        self._settings.parent.mkdir(parents=True)
        self.set_animations(False)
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

    def set_animations(self, on):
        """For the next start."""
        self._settings.write_text(f"[Settings]\ngtk-enable-animations={on:d}\ngtk-cursor-blink=0\n")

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

    def box_of(self, widget):
        """Left, top, width and height on the screen."""
        left, top, width, height = wait_until(lambda: (box := widget.box)[2] > 0 and box)
        shift = FRAME - next(self.window.walk()).box[0]  # GTK versions differ on the origin
        return left + shift, top + shift, width, height

    def _point_at(self, widget, across=0.5):
        left, top, width, height = self.box_of(widget)
        return "mousemove", int(left + width * across), top + height // 2

    def _use_pointer(self, *commands):
        """Leaves at once, or a tooltip might come and take the next click."""
        self.xdotool(*commands, "mousemove", self._size[0] - 1, self._size[1] - 1)

    def click(self, widget, across=0.5):
        self._use_pointer(*self._point_at(widget, across), "click", "--delay", 0, 1)

    def stroke(self, start, end=None, holding=None):
        """A click at a point of the screen, or a drag to another, perhaps with a key held."""
        press, release = (("keydown", holding), ("keyup", holding)) if holding else ((), ())
        self._use_pointer("mousemove", *start, *press, "mousedown", 1,
                          "mousemove", *(end or start), "mouseup", 1, *release)

    def drag(self, slider, start, end):
        """Both are fractions of its width, and may lie beyond it."""
        steps = [self._point_at(slider, start + (end - start) * i / 8) for i in range(9)]
        self.xdotool(*steps[0], "mousedown", 1, *sum(steps, ()), "mouseup", 1)

    def _wait_popup(self, is_open):
        """A search finds nothing if a window vanishes under it."""
        __tracebackhide__ = True
        search = "search", "--onlyvisible", "--class", "isled-applet"
        wait_until(lambda: len(self.xdotool(*search, check=False).split()) == 1 + is_open,
                   "a popup to open" if is_open else "the popup to close")

    def choose_below(self, steps):
        """Takes a later entry of the drop-down or menu that is opening."""
        self._wait_popup(True)
        self.press(*["Down"] * steps, "Return")
        self._wait_popup(False)
        # GTK hands the focus back a frame later, and drops the keys that come before.
        wait_until(lambda: self.window.focused_roles() - POPUP_ROLES, "the focus to come back")

    def choose_in_menu(self, key, closes=True):
        """Takes the entry of the window's menu that has this letter underlined."""
        self.press("F10")
        self._wait_popup(True)
        self.press(key)
        self._wait_popup(not closes)

    def rows(self, box):
        """The red, green and blue of each pixel of a box, from the server's XWD file."""
        screen = (self._folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack_from(">25I", screen)
        start, stride = header[0] + 12 * header[19], header[12]
        left, top, width, height = box
        for y in range(top, top + height):
            row = screen[(at := start + y * stride + 4 * left):at + 4 * width]
            yield zip(row[2::4], row[1::4], row[::4])

    def colors(self, box):
        """Those of every third row."""
        return {color for row in islice(self.rows(box), 0, None, 3) for color in row}

    def spots(self, box, is_lit):
        """The centre of each patch of pixels that are lit, in reading order."""
        lit = {(x, y) for y, row in enumerate(self.rows(box), box[1])
               for x, color in enumerate(row, box[0]) if is_lit(*color)}
        centres = []
        while lit:
            patch = [lit.pop()]
            for x, y in patch:
                near = lit & {(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)}
                lit -= near
                patch += near
            centres.append(tuple((min(axis) + max(axis)) // 2 for axis in zip(*patch)))
        return sorted(centres, key=lambda centre: centre[::-1])

    def save_picture(self, path):
        """The window, as a PNG file."""
        def chunk(data):
            return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

        size = self.window_size()
        pixels = b"".join(b"\0" + bytes(chain(*row)) for row in self.rows((0, 0, *size)))
        Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, [
            b"IHDR" + struct.pack(">IIBBBBB", *size, 8, 2, 0, 0, 0),
            b"IDAT" + zlib.compress(pixels, 9), b"IEND"])))

    def window_size(self):
        geometry = self.xdotool("getwindowgeometry", self.visible())
        return tuple(map(int, geometry.split()[-1].split("x")))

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

    def _call_menu(self, *call):
        return self.call(*call, path=self.get("Menu"), interface="com.canonical.dbusmenu")

    def entries(self, *submenus):
        """By label, the properties of each entry, with its "id"."""
        parent = self.entries(*submenus[:-1])[submenus[-1]]["id"] if submenus else 0
        self._call_menu("AboutToShow", "i", parent)
        _, (_, _, entries) = self._call_menu("GetLayout", "iias", parent, 1, [])
        return {properties["label"]: properties | {"id": number}
                for number, properties, _ in entries if "label" in properties}

    def choose(self, *labels):
        """Follows the submenus to an entry, once that is there and enabled."""
        __tracebackhide__ = True
        number = wait_until(
            lambda: (entry := self.entries(*labels[:-1]).get(labels[-1], {})).get("enabled") and
            entry["id"], lambda: f"{labels[-1]!r} in {self.entries(*labels[:-1])}")
        # Some panels ask for the labels apart.
        [(_, properties)] = self._call_menu("GetGroupProperties", "aias", [number, -1], [])
        assert properties["label"] == labels[-1]
        self._call_menu("Event", "isvu", number, "clicked", ("i", 0), 0)

    def watch(self, member):
        return self._panel.watch(member)

    def activate(self, action, *parameters):
        """Runs one of the application's actions, as `gapplication action` does."""
        self.call("Activate", "sava{sv}", action, list(parameters), {},
                  path="/org/isled/Applet/Session", interface="org.gtk.Actions")
