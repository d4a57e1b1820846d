"""`check` on folders, and on files that share their imports."""

import os
from random import Random

import pytest

GOOD, BAD = "kind a type.", "check a."


def verdicts(cli, *arguments):
    files = cli("check", "--json", *arguments).json["files"]
    return {os.path.basename(file["file"]): file["status"] for file in files}


def test_a_linked_folder_is_checked_once_even_in_a_cycle(cli, write):
    root, elsewhere = write("root/sub/good.susp", GOOD).parent.parent, write("else/bad.susp", BAD)
    (root / "link").symlink_to(elsewhere.parent)
    (root / "again").symlink_to(root / "sub")
    (root / "sub/up").symlink_to(root)
    files = cli("check", "--json", root).json["files"]
    assert [(file["file"], file["status"]) for file in files] == [
        (f"{root}/sub/good.susp", "yes"),
        (f"{root}/link/bad.susp", "no"),
    ]


def test_a_named_pipe_or_a_broken_link_is_reported_and_never_opened(cli, write):
    root = write("good.susp", GOOD).parent
    os.mkfifo(root / "pipe.susp"), os.mkfifo(root / "unrelated")
    (root / "gone.p").symlink_to("nowhere"), (root / "gone").symlink_to("nowhere")
    assert verdicts(cli, root) == {"good.susp": "yes", "pipe.susp": "error", "gone.p": "error"}


def test_an_unreadable_folder_is_reported(cli, write, monkeypatch):
    root, listdir = write("good.susp", GOOD).parent, os.listdir
    write("locked/bad.susp", BAD)

    def refusing(path):  # permissions do not stop the superuser, whom the tests may run as
        if path.endswith("locked"):
            raise PermissionError(13, "Permission denied")
        return listdir(path)

    monkeypatch.setattr(os, "listdir", refusing)
    result = cli("check", root)
    assert result.status == 2 and "locked: Permission denied" in result.err


def test_two_links_to_one_file_import_their_own_neighbours(cli, write):
    shared = write("shared.susp", 'import "local.susp".')
    for name, text in (("good", "kind a type. type c a."), ("bad", "kind a type.")):
        (write(f"{name}/local.susp", text).parent / "link.susp").symlink_to(shared)
    paths = [write(f"{n}/{n}.susp", 'import "link.susp". check c.') for n in ("good", "bad")]
    assert verdicts(cli, *paths) == {"good.susp": "yes", "bad.susp": "no"}


def test_the_limit_on_imports_does_not_depend_on_what_was_read_before(cli, write):
    chain = [write(f"{n}.susp", f'import "{n - 1}.susp".' if n else "") for n in range(131)]
    for paths in ([chain[130], chain[90], chain[60]], [chain[60], chain[90], chain[130]]):
        assert verdicts(cli, *paths) == {
            "130.susp": "undecided",
            "90.susp": "yes",
            "60.susp": "yes",
        }


@pytest.mark.parametrize("seed", range(4))
def test_checking_files_together_equals_checking_each_alone(cli, write, seed):
    random, paths = Random(seed), []
    for n in range(8):
        imports = [
            f'import "{m}.susp".' for m in range(8) if random.random() < 0.3 * (m < n) + 0.03
        ]
        own = (
            f"kind a, b type. type c{n % 5} {random.choice('aaab')}. check c{random.randrange(5)}."
        )
        paths.append(write(f"{n}.susp", "\n".join([*imports, own])))
    alone = {str(path): cli("check", "--json", path).json["files"][0] for path in paths}
    for jobs in (1, 1, 2):
        random.shuffle(paths)
        together = cli("check", "--json", "--jobs", jobs, *paths).json["files"]
        assert {file["file"]: file for file in together} == alone
