import re
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener


def test_every_script_that_the_page_imports_is_served(url):
    """The viewer is shared with the app. A script that is missing leaves a participant with a blank page."""
    pending, seen = [urljoin(url, "/browser/main.js")], set()
    while pending:
        seen.add(address := pending.pop())
        with build_opener(ProxyHandler({})).open(address) as response:
            assert response.headers.get_content_type() == "text/javascript", address
            imported = re.findall(r'from "(\.[^"]+)"', response.read().decode())
        pending += {urljoin(address, path) for path in imported} - seen
    assert urljoin(url, "/viewer/viewer.js") in seen
