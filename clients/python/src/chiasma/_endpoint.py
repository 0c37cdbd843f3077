"""Where a server is, and what a channel to it needs."""

import ipaddress
import os
import re
from pathlib import Path
from urllib.parse import quote

import grpc

from ._errors import FileError

_ADDRESS = re.compile(r"(?:(https?|grpcs?)://)?([\w.-]+|\[[0-9a-fA-F:.]+\])(?::([0-9]+))?/?")
_CHANNEL_OPTIONS = [
    # By default the pause grows to two minutes, and a server that is back would go unnoticed.
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2000),
    # Without pings, a stream from a machine that has vanished never ends.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
]


class Endpoint:
    """What is not given comes from the environment."""

    def __init__(
        self,
        server: str | None,
        token: str | None,
        ca: str | os.PathLike[str] | None,
        owner: str | None,
    ) -> None:
        if server is None:
            server = os.environ.get("CHIASMA_SERVER") or "http://127.0.0.1:50051"
        if token is None:
            token = os.environ.get("CHIASMA_TOKEN") or None
        ca = ca or os.environ.get("CHIASMA_CA")

        # No message quotes a value, which may hold a secret.
        address = _ADDRESS.fullmatch(server)
        if not address:
            raise ValueError("server must be a URL like http://127.0.0.1:50051")
        if token is not None and not re.fullmatch(r"[!-~]+", token.strip()):
            raise ValueError("the token is empty, or has characters that no token has")
        scheme = (address[1] or ("https" if ca else "http")).replace("grpc", "http")
        if ca and scheme == "http":
            raise ValueError("ca, or CHIASMA_CA, is for TLS; give an https:// server")

        host, port = address[2], address[3] or (443 if scheme == "https" else 80)
        self.url = f"{scheme}://{host}:{port}"
        self.target = f"dns:///{host}:{port}"
        # gRPC would send even local calls, with their token, to the proxy of `http_proxy`.
        self.options = [*_CHANNEL_OPTIONS, ("grpc.enable_http_proxy", int(not _is_local(host)))]
        self.credentials = _credentials(ca) if scheme == "https" else None
        self.owner = owner
        self.metadata: tuple[tuple[str, str], ...] = ()
        if token:
            self.metadata += (("authorization", f"Bearer {token.strip()}"),)
        if owner is not None:
            self.metadata += (("chiasma-owner", quote(owner, safe="")),)


def _credentials(ca: str | os.PathLike[str] | None) -> grpc.ChannelCredentials:
    try:
        roots = Path(ca).read_bytes() if ca else None
    except OSError as error:
        raise FileError(f"cannot read {ca}: {error.strerror}") from error
    if roots is not None and b"-----BEGIN CERTIFICATE-----" not in roots:
        raise FileError(f"{ca} holds no PEM certificate")
    return grpc.ssl_channel_credentials(roots)


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return f".{host}".lower().rstrip(".").endswith(".localhost")
    return address.is_loopback or address.is_unspecified
