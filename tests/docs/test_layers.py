"""The documented order of the folders is the one that CI enforces."""

import re
import tomllib

from commands import ROOT


def test_the_manual_lists_every_folder_in_the_enforced_order():
    contract = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]
    enforced = [layer.split(" | ") for layer in contract["contracts"][0]["layers"][:0:-1]]
    section = (ROOT / "docs" / "development.md").read_text().split("\n## ")[1]
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    assert [re.findall(r"`(\w+)`", cell) for cell in cells] == enforced
    folders = {path.parent.name for path in ROOT.glob("python/lotcut/*/__init__.py")}
    assert folders | {"_startup"} == {name for layer in enforced for name in layer}
