import codecs

import pytest

from birdtracks.workbench.files import Files

LINES = "# Erdős  \r\nshow f(a,b,c)\r\n\r\n# end\t"


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_untouched_lines_keep_their_bytes(tmp_path, mark, encoding):
    path = tmp_path / "a.bt"
    path.write_bytes(mark + LINES.encode(encoding))
    files = Files(str(path))
    opened = files.load("a.bt")
    files.save("a.bt", opened["text"].replace("f(a,b,c)", "g(a,b)"), opened["version"])
    assert path.read_bytes() == mark + LINES.replace("f(a,b,c)", "g(a,b)").encode(encoding)


def test_a_file_that_has_changed_is_not_overwritten(tmp_path):
    path = tmp_path / "a.bt"
    path.write_text("show 1\n")
    files = Files(str(path))
    version = files.load("a.bt")["version"]
    path.write_text("show 2\n")
    assert files.save("a.bt", "show 3\n", version)["conflict"]
    assert path.read_text() == "show 2\n"
