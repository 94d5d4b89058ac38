import gzip
from pathlib import Path

from pim.study.storage import FILE_NAME, Study


def stored_study(version, folder):
    """Unpack the study that is kept for this version of the format."""
    stored = Path(__file__).with_name(f"study-version-{version}.sqlite.gz")
    (folder / FILE_NAME).write_bytes(gzip.decompress(stored.read_bytes()))
    return Study(folder)
