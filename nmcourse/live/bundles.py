"""The form in which the browser gets the packages that every notebook starts with.

Pyodide would unzip each wheel in Python, a file at a time, and link all its compiled modules.
The browser opens a bundle much faster, in static/loader.js, and Python links only what it imports.
"""

import io
import json
import zipfile
import zlib


def from_wheel(wheel: bytes) -> bytes:
    """One line of JSON with each file's path and size, and then those files, all compressed."""
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        index = json.dumps([(member.filename, member.file_size) for member in members])
        parts = [f"{index}\n".encode(), *map(archive.read, members)]
    # Not gzip, which a host might recognise, and have the browser open too early.
    return zlib.compress(b"".join(parts), level=9)
