"""Each room of fockext/_states uses only those above it, in the order that docs/contributing.md lists them."""

import re

from support import ROOT

FOLDER = ROOT / "fockext" / "_states"


def test_the_order_of_the_imports():
    table = (ROOT / "docs" / "contributing.md").read_text().split("| Room |")[1].split("\n\n")[0]
    listed = re.findall(r"^\|(.*?)\|", table, re.MULTILINE)
    rooms = [name for line in listed for name in re.findall(r"(\w+)(?:\.py|/)", line)]
    assert sorted(rooms) == sorted(path.stem for path in FOLDER.glob("[a-z]*"))
    for path in FOLDER.rglob("[a-z]*.py"):
        own = path.relative_to(FOLDER).parts[0].removesuffix(".py")
        imports = re.findall(r"from fockext\._states(?:\.(\w+)| import (.*))", path.read_text())
        for used in (name for room, several in imports for name in (room or several).split(", ")):
            assert rooms.index(used) <= rooms.index(own), f"{path.name} uses {used}"


def test_only_the_public_class_knows_the_cache():
    users = [
        path.name for path in (ROOT / "fockext").rglob("*.py") if re.search(r"_states.*\bcache\b", path.read_text())
    ]
    assert users == ["atom.py"]
