"""Fetch the published files. One that cannot be had costs only its own network."""

import hashlib
import logging
import time
from collections.abc import Mapping
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from motiflow.errors import MotiflowError
from motiflow.io.atomic import atomic_path, write_json
from motiflow.threads import in_order
from motiflow.version import __version__
from motiflow.wording import counted

logger = logging.getLogger(__name__)

_GONE = (404, 410)
_TIMEOUT_SECONDS = 60
_AT_ONCE = 8


def download_all(
    wanted: Mapping[str, tuple[str, str | None]], record: Path, *, attempts: int, pause: float
) -> None:
    """Put the files beside `record`, and write to it why any could not be had."""

    def fault_of(name: str) -> str | None:
        try:
            download(*wanted[name], record.with_name(name), attempts=attempts, pause=pause)
        except MotiflowError as error:
            logger.warning("%s The results that need %s are left out.", error, name)
            return str(error)
        return None

    faults = zip(wanted, in_order(fault_of, wanted, _AT_ONCE), strict=True)
    failures = {name: fault for name, fault in faults if fault}
    write_json(record, failures)


def download(address: str, sha256: str | None, out: Path, *, attempts: int, pause: float) -> None:
    content = _fetch(address, attempts, pause)
    if sha256 not in (None, found := hashlib.sha256(content).hexdigest()):
        raise MotiflowError(f"{address} is not the expected file: its SHA-256 is {found}.")
    with atomic_path(out) as scratch:
        scratch.write_bytes(content)


def _fetch(address: str, attempts: int, pause: float) -> bytes:
    """Try again after each failure that may pass, with a pause that doubles."""
    if not address.startswith(("http://", "https://")):
        raise MotiflowError(f"{address} is no http or https address.")
    headers = {"User-Agent": f"motiflow/{__version__}"}
    for attempt in range(attempts):
        time.sleep(pause * 2 ** (attempt - 1) if attempt else 0)
        try:
            with urlopen(Request(address, headers=headers), timeout=_TIMEOUT_SECONDS) as response:
                return bytes(response.read())  # unlike a read in blocks, this notices a cut
        except ValueError as error:
            raise MotiflowError(f"{address} is no valid address ({error}).") from None
        except (OSError, HTTPException) as error:
            if isinstance(error, HTTPError) and error.code in _GONE:
                raise MotiflowError(f"{address} is gone ({error}).") from None
            fault = str(error)
            logger.info("Attempt %d at %s failed (%s).", attempt + 1, address, fault)
    raise MotiflowError(f"Could not fetch {address} in {counted(attempts, 'attempt')} ({fault}).")
