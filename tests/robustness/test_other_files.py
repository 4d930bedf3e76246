"""Files of other exporters, schemas and trades are read right, or refused for a true reason."""

import re
import zipfile

import pytest
from support.program import corpus, run
from support.steptext import StepText

NO_SUCH_RECORD = "#987654321"


def content(path):
    if not zipfile.is_zipfile(path):
        return path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        (name,) = [name for name in archive.namelist() if name.lower().endswith(".ifc")]
        return archive.read(name)


@pytest.mark.parametrize("path", corpus("other", slow_above=1_500_000))
def test_reads_or_is_refused_for_a_true_reason(path):
    data = content(path)
    if b"END-ISO-10303-21;" not in data:
        result = run("extract", "-v", NO_SUCH_RECORD, path, status=2)
        assert re.search(rf"{re.escape(path.name)}:\d+", result.err)
        assert re.search("trunc|cut|end", result.err.replace(str(path), ""))
        assert b"END-ISO-10303-21;" not in result.stdout
        return

    text = StepText(data)
    for keyword in ("IFCCARTESIANPOINT", "IFCOWNERHISTORY", "CARTESIAN_POINT", "PRODUCT"):
        if expected := text.count(keyword):
            assert int(run("grep", "-c", keyword, path).out) == expected, keyword
    last = text.order[-1]
    assert re.match(rf"#{last}\s*=", run("grep", f"#{last}", path).out)
    is_copied = run("extract", "-v", NO_SUCH_RECORD, path).stdout == data
    assert is_copied
