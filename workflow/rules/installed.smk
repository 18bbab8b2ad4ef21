# The rules import the installed ddplink, and so read that copy's code and tables. In another clone
# they would silently pass over the clone's own, so it is refused unless the two copies are alike.
# This file imports nothing from ddplink, as the installed copy may be of any age.

import sys
from importlib.util import find_spec
from pathlib import Path


def package_content(root):
    """Return the content of every source file and table of a copy of ddplink."""
    packages = ("bottom_up", "data", "health", "linking", "top_down", "workflow")
    files = (path for package in packages for path in (root / package).rglob("[!.]*.*"))
    return {
        path.relative_to(root).as_posix(): path.read_bytes().replace(b"\r\n", b"\n")
        for path in files
        if path.is_file() and not {"__pycache__", "examples"} & set(path.relative_to(root).parts)
    }


def require_installed_copy(here):
    """Stop unless the copy of ddplink in the folder `here` is the installed one, or equal to it."""
    if find_spec("ddplink") is None:
        sys.exit(f"ddplink is not installed. Run: pip install --editable {here}")
    installed = Path(find_spec("ddplink.workflow").origin).parents[1].resolve()
    if here.is_dir() and not here.samefile(installed):
        ours, theirs = package_content(here), package_content(installed)
        differing = sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))
        if differing:
            sys.exit(
                f"This Snakefile is in {here}, but the installed ddplink is {installed}, and the "
                f"two differ in {differing[0]}. To run this copy: pip install --editable {here}"
            )


require_installed_copy(Path(str(workflow.current_basedir)).parent.parent)
