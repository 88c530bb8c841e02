"""Stores what the installed tool writes for a release's calls. Run it once, before the release. Argument: tests/releases/VERSION."""
import json
import subprocess
import sys
from pathlib import Path

TOOL = Path(__file__).resolve().parent.parent / "artifacts/tool/kermack"
KEPT_ITEMS = 3


def shortened(value: object) -> object:
    if isinstance(value, list):
        return [shortened(item) for item in value[:KEPT_ITEMS]]
    if isinstance(value, dict):
        return {key: shortened(item) for key, item in value.items()}
    return value


def main() -> None:
    folder = Path(sys.argv[1])
    calls = {name: words for name, _, *words in map(str.split, (folder / "calls.txt").read_text().splitlines())}

    def output(*words: str) -> bytes:
        return subprocess.run([str(TOOL), *words], cwd=folder, check=True, stdout=subprocess.PIPE).stdout

    for job in (name.removeprefix("merge-") for name in calls if name.startswith("merge-")):
        for part in (1, 2):
            output(*calls[job], "--shard", f"{part}/2", "--out", f"{job}-{part}.part")
    for name, words in calls.items():
        kept = shortened(json.loads(output(*words, "--json")))
        (folder / f"{name}.json").write_text(json.dumps(kept, ensure_ascii=False) + "\n", encoding="utf-8")


main()
