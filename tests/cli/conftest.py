import json
import re
from pathlib import Path
from typing import NamedTuple

import pytest

from nx_fairmod.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str
    #: The lines that say what was read; `err` has the others.
    account: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def error(self):
        """The one line that a refusal ends with."""
        assert self.status != 0
        assert self.out == ""
        *warnings, last = self.err.splitlines()
        assert all(line.startswith("nx-fairmod: warning: ") for line in warnings)
        assert last.startswith("nx-fairmod: error: ")
        return last


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command line in an empty folder, after writing `files` there."""
    monkeypatch.chdir(tmp_path)

    def run(line, files=None, *more):
        for name, content in (files or {}).items():
            data = content if isinstance(content, bytes) else content.encode()
            Path(name).write_bytes(data)
        status = main([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        account = re.compile(r"^nx-fairmod: read .*\n", re.MULTILINE)
        return Result(status, out, account.sub("", err), "".join(account.findall(err)))

    return run
