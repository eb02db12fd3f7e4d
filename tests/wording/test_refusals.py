"""Every refusal in the source has words that fit its facts."""

import ast
import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from string import Formatter

import service
from service.wording.refusals import WORDS

ROOT = Path(service.__file__).parent.parent


def sites():
    """The place, the kind and the names of the facts of each Refusal and PastLimit that is built."""
    for path in (ROOT / "service").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        for call in nodes:
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("Refusal", "PastLimit"):
                module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
                kind = getattr(module, call.args[0].value.id)[call.args[0].attr]
                yield (
                    f"{path}:{call.lineno}",
                    kind,
                    {name for each in call.keywords for name in names(each, nodes)},
                )


def names(keyword, nodes):
    """For `**facts`, the keys of the dict that the module assigns to that name."""
    if keyword.arg:
        return [keyword.arg]
    assigned = {ast.unparse(each.targets[0]): each.value for each in nodes if isinstance(each, ast.Assign)}
    return [key.value for key in assigned[keyword.value.id].keys]


def facts_of(words):
    if callable(words):
        return set(inspect.signature(words).parameters)
    return {field for _, field, _, _ in Formatter().parse(words) if field is not None}


def test_each_refusal_gives_the_facts_that_its_words_take():
    assert [place for place, kind, facts in sites() if facts != facts_of(WORDS[kind])] == []


def test_every_kind_is_worded_and_raised():
    kinds = {kind for enum in set(map(type, WORDS)) for kind in enum}
    assert kinds == set(WORDS) == {kind for _, kind, _ in sites()}


def test_the_words_load_no_heavy_library():
    code = "import sys, service.wording.refusals; assert not {'numpy', 'scipy', 'lxml'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
