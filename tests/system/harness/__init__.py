"""What the system tests stand on. tests/README.md describes it."""

from .basics import BUILD, SOURCE, now, wait_until
from .bus import Bus, Client, DBusError
from .daemon import Daemon
from .programs import Programs
from .rig import Rig

__all__ = [
    "BUILD", "SOURCE", "Bus", "Client", "DBusError", "Daemon", "Programs", "Rig", "now",
    "wait_until",
]
