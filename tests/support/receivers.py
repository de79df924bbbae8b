"""Servers on the loopback interface that play a customer's system and a mail server."""

import json
import socket
import ssl
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import StreamRequestHandler, TCPServer
from threading import Thread
from types import SimpleNamespace

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec


@contextmanager
def running(server):
    thread = Thread(target=server.serve_forever, args=[0.01])
    thread.start()
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()
        thread.join()


def confine(monkeypatch, places):
    """From now on nothing is looked up, and only these addresses and ports are connected to."""
    connect, look_up = socket.socket.connect, socket.getaddrinfo

    def connect_to_ours(self, place):
        assert place in places, f"{place} is not a server of this test's."
        connect(self, place)

    def look_up_ours(host, port, *more, **options):
        assert (host, port) in places, f"{host} is not a server of this test's."
        return look_up(host, port, *more, **options)

    monkeypatch.setattr(socket.socket, "connect", connect_to_ours)
    monkeypatch.setattr(socket, "getaddrinfo", look_up_ours)


class Receiver(ThreadingHTTPServer):
    """Keeps each request, and answers with `status`, `headers` and `text`, or by `behave`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Receiving)
        self.port = self.server_address[1]
        self.requests, self.status, self.headers, self.text = [], 200, {}, b""
        self.behave = None

    @property
    def events(self):
        return [json.loads(request.body) for request in self.requests]

    def encrypt(self, name, folder):
        """Returns the file of its certificate, which it signed itself."""
        key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
        subject, day = x509.Name.from_rfc4514_string(f"CN={name}"), timedelta(1)
        certificate = (
            x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - day, now + day)
            .add_extension(x509.SubjectAlternativeName([x509.DNSName(name)]), critical=False)
            .sign(key, hashes.SHA256())
        )
        pem, file = serialization.Encoding.PEM, folder / f"{name}.pem"
        private = key.private_bytes(
            pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        file.write_bytes(private + certificate.public_bytes(pem))
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(file)
        return file

    def get_request(self):
        line, peer = super().get_request()
        tls = getattr(self, "tls", None)
        return tls.wrap_socket(line, server_side=True) if tls else line, peer


class _Receiving(BaseHTTPRequestHandler):
    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        server.requests.append(SimpleNamespace(path=self.path, headers=self.headers, body=body))
        if server.behave:
            server.behave(self.wfile)
            return
        self.send_response(server.status)
        for header in {"Content-Length": len(server.text), **server.headers}.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(server.text)

    do_GET = do_POST

    def log_message(self, *arguments):
        pass


class MailServer(TCPServer):
    """Its port is taken at once, but refuses connections until `server_activate`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Mailing, bind_and_activate=False)
        self.server_bind()
        self.messages, self.refusals, self.hangs_up = [], {}, False


class _Mailing(StreamRequestHandler):
    def handle(self):
        recipients = []
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            verb, code = line[:4].upper(), 250
            if verb == b"RCPT":
                address = line.decode().partition("<")[2].partition(">")[0]
                code = self.server.refusals.get(address, code)
                recipients += [address] * (code == 250)
            elif verb == b"DATA":
                self.wfile.write(b"354 Go on\r\n")
                content = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.messages.append(SimpleNamespace(to=recipients, content=content))
                if self.server.hangs_up:
                    return
            self.wfile.write(b"%d Noted\r\n" % (221 if verb == b"QUIT" else code))
