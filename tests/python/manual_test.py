import re

from conftest import ROOT


def test_the_examples_print_what_the_manual_shows(capsys):
    page = (ROOT / "docs/python.md").read_text()
    examples = re.findall(r"<!-- tested -->\n```python\n(.*?)```\n```text\n(.*?)```", page, re.S)
    assert len(examples) == page.count("<!-- tested -->") > 0
    names = {}
    for code, output in examples:
        exec(code, names)
        assert capsys.readouterr().out == output
