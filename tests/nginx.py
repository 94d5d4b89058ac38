"""A real nginx on loopback, configured as the manual says."""

import re
import shutil
import socket
import subprocess
from contextlib import contextmanager

import pytest

from tests.browser import ROOT, eventually

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
HOST = "mining.localhost"  # browsers send any such name to loopback, but the servers do not know it


@contextmanager
def reverse_proxy(folder, port, upstream_port):
    """Serves https://HOST:port/mining/, with a certificate that it signs itself."""
    if not (NGINX and shutil.which("openssl")):
        pytest.skip("nginx or openssl is not installed")
    certificate = f"openssl req -x509 -newkey rsa:2048 -nodes -subj /CN={HOST} -keyout key.pem -out certificate.pem"
    subprocess.run(certificate.split(), cwd=folder, check=True, capture_output=True)
    server = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/workshop.md").read_text("utf-8"), re.DOTALL)[1]
    server = server.replace("443", f"127.0.0.1:{port}").replace(":8501;", f":{upstream_port};")
    temporary = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    http = f"access_log access.log; {temporary} {server}"
    (folder / "nginx.conf").write_text(f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {http} }}")
    process = subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        eventually(lambda: process.poll() is not None or _listens(port), "nginx to start")
        assert process.poll() is None
        yield
    finally:
        process.kill()
        process.wait()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
