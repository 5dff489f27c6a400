"""Drops a file on a window as a file manager does, by the XDND protocol."""

import ctypes
from ctypes import c_char_p, c_int, c_long, c_ulong, c_void_p

from .world import wait_for

SELECTION_REQUEST, SELECTION_NOTIFY, CLIENT_MESSAGE = 30, 31, 33
Event = c_long * 24  # an XEvent on a 64-bit machine, whose every member here takes one long


def drop_file(display_name, window, path):
    x = ctypes.CDLL("libX11.so.6")
    x.XOpenDisplay.restype = c_void_p
    x.XInternAtom.restype = x.XCreateSimpleWindow.restype = x.XDefaultRootWindow.restype = c_ulong
    display = c_void_p(x.XOpenDisplay(display_name.encode()))
    source = x.XCreateSimpleWindow(display, c_ulong(x.XDefaultRootWindow(display)), 0, 0, 1, 1, 0, c_ulong(0), c_ulong(0))

    def atom(name):
        return x.XInternAtom(display, name.encode(), 0)

    def send(kind, *members):
        x.XSendEvent(display, c_ulong(window), 0, c_long(0), Event(kind, 0, 0, 0, window, *members))
        x.XFlush(display)

    def receive(kind, what):
        event = Event()
        wait_for(lambda: x.XCheckTypedEvent(display, kind, event), what)
        return event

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
