"""The bus spoken from outside, over TCP or TLS, as another program or release would."""

import socket
import ssl
import struct

import msgpack

PUBLISHER, SUBSCRIBER, REQUESTER, REPLIER = 0x20, 0x21, 0x30, 0x31


def tls_context(folder=None, name=None):
    """A client that trusts anyone, and shows the certificate of that name, if any."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    if name:
        context.load_cert_chain(folder / f"{name}.pem", folder / f"{name}.key")
    return context


class Wire:
    """One connection, in the framing of NNG's TCP transport."""

    def __init__(self, connection, protocol):
        self.connection = connection
        connection.sendall(b"\0SP\0" + struct.pack(">HH", protocol, 0))
        if self._read(8)[:4] != b"\0SP\0":
            raise ConnectionError("not the bus")

    @classmethod
    def dial(cls, address, port, protocol, tls=None):
        connection = socket.create_connection((address, port), timeout=30)
        return cls(tls.wrap_socket(connection) if tls else connection, protocol)

    def _read(self, size):
        data = b""
        while len(data) < size:
            if not (more := self.connection.recv(size - len(data))):
                raise ConnectionError("closed")
            data += more
        return data

    def send(self, topic, body, version=1, header=b""):
        frame = header + topic.encode() + b"\0" + msgpack.packb([version, 1, 0, body])
        self.connection.sendall(struct.pack(">Q", len(frame)) + frame)

    def receive(self, header_size=0):
        topic, _, frame = self._read(struct.unpack(">Q", self._read(8))[0])[header_size:].partition(b"\0")
        return topic.decode(), msgpack.unpackb(frame)[3]

    def call(self, topic, body, version=1):
        self.send(topic, body, version, header=b"\x80\0\0\1")
        return self.receive(4)[1]
