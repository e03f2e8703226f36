"""isledd on a private bus, with its files in the test's folder."""

import textwrap

from .basics import built, wait_until
from .bus import MANAGER_PATH, NAME

ISLEDD = "daemon/isledd"
ISLEDCTL = "clients/isledctl/isledctl"


class Daemon:
    """`client` is a connection that lasts through restarts, and `process` the latest isledd."""

    def __init__(self, folder, programs, bus, session=True):
        self.config = folder / "etc/isled.ini"
        self.state_dir = folder / "state"
        self.state_dir.mkdir(exist_ok=True)
        self.program = ISLEDD  # in the build folder, or a full path
        self.process = None
        self.client = bus.connect()
        self.manager = self.client.manager
        self.controller, self.watch = self.client.controller, self.client.watch
        self._programs = programs
        self._bus_option = ["--session"] if session else []

    def write_config(self, text, name="isled.ini"):
        """Writes a file in the configuration's folder, without the text's indentation."""
        path = self.config.parent / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")

    def launch(self, config=None, *arguments, **options):
        """Starts a daemon and returns its process, without waiting for it."""
        if config is not None:
            self.write_config(config)
        return self._programs.start(built(self.program), *self._bus_option, "--config", self.config,
                                    "--state-dir", self.state_dir, *arguments, **options)

    def start(self, config=None, *arguments, **options):
        """Returns when the daemon answers. Without `config` it reads the same file again."""
        __tracebackhide__ = True
        wait_until(lambda: not self._has_name(), "the last daemon to leave the bus")
        self._started_with = (arguments, options)
        self.process = self.launch(config, *arguments, **options)
        wait_until(lambda: self._has_name() or not self.process.running, "isledd to take its name")
        assert self.process.running, self.log
        # The daemon hears that the name is its own before it hears this.
        self.client.call(MANAGER_PATH, "org.freedesktop.DBus.Peer", "Ping")
        return self

    def _has_name(self):
        return self.client.ask_bus("NameHasOwner", "s", NAME)

    def stop(self):
        assert self.process.stop() == 0, self.log

    def kill(self):
        assert self.process.running, self.log
        self.process.kill()

    def restart(self):
        """Stops the daemon if it runs, and starts it as before."""
        if not self.process.checked:
            self.stop()
        arguments, options = self._started_with
        self.start(None, *arguments, **options)

    @property
    def log(self):
        return self.process.log

    def wait_log(self, text):
        self.process.wait_log(text)

    def check(self, config=None, **options):
        """Runs isledd --check."""
        if config is not None:
            self.write_config(config)
        return self._programs.run(built(self.program), "--check", "--config", self.config,
                                  **options)

    def ctl(self, *arguments, **options):
        """Runs isledctl to its end."""
        return self._programs.run(built(ISLEDCTL), *self._bus_option, *arguments, **options)

    def start_ctl(self, *arguments, **options):
        return self._programs.start(built(ISLEDCTL), *self._bus_option, *arguments, **options)
