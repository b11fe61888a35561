"""Give the browser fewer files to unpack, since it does that afresh for each notebook."""

import io
import zipfile

# Packages from which what only a type checker or a C compiler reads is left out. Others keep
# theirs, because a few, such as scikit-image, read their .pyi files as they run.
TRIMMED = ("matplotlib", "numpy", "pillow")
UNREAD = (".pyi", ".pxd", ".h", ".a")
# Each has hundreds of modules, and a lesson uses few or none. Python imports them from a zip.
ZIPPED = ("fonttools", "pygments")


def lighten(name: str, wheel: bytes) -> bytes:
    """The wheel of the package `name`, with fewer members if it is one of those above."""
    if name not in TRIMMED + ZIPPED:
        return wheel
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    if name in TRIMMED:
        return as_zip({path: members[path] for path in members if not path.endswith(UNREAD)})
    about = {path: members[path] for path in members if ".dist-info/" in path}
    modules = {path: members[path] for path in members if path not in about}
    return as_zip(about | {f"{name}.zip": as_zip(modules)})


def as_zip(members: dict[str, bytes]) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, content in sorted(members.items()):
            # A bare ZipInfo has a fixed date, so the same files make the same archive.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return result.getvalue()
