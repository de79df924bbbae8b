"""A private certificate authority, and servers on loopback that show its certificates."""

import ssl
from contextlib import suppress
from socketserver import StreamRequestHandler, TCPServer

import trustme

from tests.support.own_servers import Redis


class Authority:
    def __init__(self, folder):
        self._folder, self._authority = folder, trustme.CA()
        self.file = folder / "authority.pem"
        self._authority.cert_pem.write_to_path(self.file)

    def certify(self, host):
        """The file that holds the key and the certificate."""
        path = self._folder / f"{host}.pem"
        self._authority.issue_cert(host).private_key_and_cert_chain_pem.write_to_path(path)
        return path


class TlsRedis(Redis):
    def __init__(self, certificate):
        self._certificate = certificate

    def command(self):
        files = ["--tls-cert-file", self._certificate, "--tls-key-file", self._certificate]
        ports = ["--port", "0", "--tls-port", str(self.port)]
        return [*super().command(), *ports, *files, "--tls-auth-clients", "no"]

    @property
    def url(self):
        return f"rediss://127.0.0.1:{self.port}/0"


class TlsMailServer(TCPServer):
    """`speaks` is "tls", "starttls" or "plain". `received` says of each mail if TLS carried it."""

    def __init__(self, certificate, speaks):
        super().__init__(("127.0.0.1", 0), _Mailing)
        self.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.context.load_cert_chain(certificate)
        self.speaks, self.received, self.port = speaks, [], self.server_address[1]


class _Mailing(StreamRequestHandler):
    def handle(self):
        # A client that distrusts us hangs up.
        with suppress(OSError):
            if self.server.speaks == "tls":
                self._encrypt()
            self.wfile.write(b"220 Ready\r\n")
            while (line := self.rfile.readline()) and line.isascii():
                self._answer(line[:4].upper())
        self.request.close()

    def _encrypt(self):
        self.request = self.server.context.wrap_socket(self.request, server_side=True)
        self.setup()

    def _answer(self, verb):
        if verb == b"EHLO" and self.server.speaks == "starttls":
            self.wfile.write(b"250-Hello\r\n250 STARTTLS\r\n")
        elif verb == b"STAR":
            self.wfile.write(b"220 Go on\r\n")
            self._encrypt()
        elif verb == b"DATA":
            self.wfile.write(b"354 Go on\r\n")
            while self.rfile.readline() not in (b".\r\n", b""):
                pass
            self.server.received.append(isinstance(self.request, ssl.SSLSocket))
            self.wfile.write(b"250 Taken\r\n")
        else:
            self.wfile.write(b"221 Bye\r\n" if verb == b"QUIT" else b"250 Noted\r\n")
