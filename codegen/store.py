"""Compares and rewrites the generated/ folder."""

from pathlib import Path


def stale_files(folder: Path, files: dict[str, str]) -> list[str]:
    """Those that differ, are missing, or should not be there."""
    present = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    present |= {name for name in files if (folder / name).is_file()}  # a page of the manual lies outside
    changed = {name for name in present & files.keys() if (folder / name).read_bytes() != files[name].encode()}
    return sorted(changed | (present ^ files.keys()))


def rewrite(folder: Path, files: dict[str, str]) -> list[str]:
    stale = stale_files(folder, files)
    for name in stale:
        if name in files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(files[name].encode())
        else:
            (folder / name).unlink()
    return stale
