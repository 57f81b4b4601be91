import re
import subprocess
import sys

import pytest
from conftest import EXAMPLES, ROOT, command


@pytest.mark.parametrize("page", ["python.md", "own-model.md"])
def test_the_pages_programs_print_what_it_says(page, tmp_path):
    def blocks(language):
        return "".join(re.findall(f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL))

    (tmp_path / "examples").symlink_to(EXAMPLES)
    for words, name in re.findall("^spillover (.*) > (.*)$", blocks("sh"), re.MULTILINE):
        (tmp_path / name).write_text(command(*words.split()))
    done = subprocess.run([sys.executable, "-c", blocks("python")], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout == blocks("text") != ""
