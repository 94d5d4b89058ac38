"""Makes and checks the passcode of the facilitator, the person who runs a study."""

import hashlib
import hmac
import secrets

MOST_GUESSES = 5
WINDOW_SECONDS = 15 * 60
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"  # nothing that is easily misread


def new() -> str:
    return "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(3))


def hashed(passcode: str, salt: str = "") -> str:
    """Return the salt and the scrypt hash. Letter case, spaces and dashes do not count."""
    salt = salt or secrets.token_hex(16)
    letters = "".join(filter(str.isalnum, passcode.lower()))
    return f"{salt}:{hashlib.scrypt(letters.encode(), salt=salt.encode(), n=2**14, r=8, p=1).hex()}"


def matches(guess: str, stored: str) -> bool:
    return hmac.compare_digest(hashed(guess, stored.partition(":")[0]), stored)
