"""What a desktop does to a window: closing it, and dropping a file on it."""

import ctypes
from ctypes import c_char_p, c_int, c_long, c_ulong, c_void_p

from .world import wait_for

SELECTION_REQUEST, SELECTION_NOTIFY, CLIENT_MESSAGE = 30, 31, 33
Event = c_long * 24  # an XEvent on a 64-bit machine, whose every member here takes one long


class Client:
    """A connection to the X server that talks to one window."""

    def __init__(self, display_name, window):
        self.x = ctypes.CDLL("libX11.so.6")
        self.x.XOpenDisplay.restype = c_void_p
        self.x.XInternAtom.restype = self.x.XCreateSimpleWindow.restype = self.x.XDefaultRootWindow.restype = c_ulong
        self.display, self.window = c_void_p(self.x.XOpenDisplay(display_name.encode())), window

    def atom(self, name):
        return self.x.XInternAtom(self.display, name.encode(), 0)

    def send(self, kind, *members):
        self.x.XSendEvent(self.display, c_ulong(self.window), 0, c_long(0), Event(kind, 0, 0, 0, self.window, *members))
        self.x.XFlush(self.display)

    def receive(self, kind, what):
        event = Event()
        wait_for(lambda: self.x.XCheckTypedEvent(self.display, kind, event), what)
        return event


def close_window(display_name, window):
    client = Client(display_name, window)
    client.send(CLIENT_MESSAGE, client.atom("WM_PROTOCOLS"), 32, client.atom("WM_DELETE_WINDOW"))
    client.x.XCloseDisplay(client.display)


def drop_file(display_name, window, path):
    """By the XDND protocol."""
    client = Client(display_name, window)
    x, display, atom, send, receive = client.x, client.display, client.atom, client.send, client.receive
    source = x.XCreateSimpleWindow(display, c_ulong(x.XDefaultRootWindow(display)), 0, 0, 1, 1, 0, c_ulong(0), c_ulong(0))
    x.XSetSelectionOwner(display, c_ulong(atom("XdndSelection")), c_ulong(source), c_ulong(0))
    send(CLIENT_MESSAGE, atom("XdndEnter"), 32, source, 5 << 24, atom("text/uri-list"))
    send(CLIENT_MESSAGE, atom("XdndPosition"), 32, source, 0, 0, 0, atom("XdndActionCopy"))
    receive(CLIENT_MESSAGE, "the window to accept")
    send(CLIENT_MESSAGE, atom("XdndDrop"), 32, source)
    selection, target, where, time = receive(SELECTION_REQUEST, "the window to ask for the file")[6:10]
    uri = path.as_uri().encode() + b"\r\n"
    x.XChangeProperty(display, c_ulong(window), c_ulong(where), c_ulong(target), 8, 0, c_char_p(uri), c_int(len(uri)))
    send(SELECTION_NOTIFY, selection, target, where, time)
    receive(CLIENT_MESSAGE, "the drop to finish")
    x.XCloseDisplay(display)
