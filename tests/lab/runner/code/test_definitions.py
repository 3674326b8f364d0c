"""Which edits change a fingerprint, on a small made-up package.

In each case «a|b» is `a` before the edit and `b` after it. The root is `run` in main.py, or the
live object `METHODS["m"]` if that file defines `METHODS`.
"""

import re
import sys
from importlib import import_module, invalidate_caches
from itertools import count

import pytest

from survnet.errors import InputError
from survnet.lab.runner.code.graph import CodeGraph
from survnet.lab.runner.code.reachability import ReachableSet
from survnet.lab.runner.code.sources import Sources
from survnet.lab.runner.code.values import describe

F = "def f(): return «1|2»\n"
RUN_F = "\ndef run(): return f()"
BOX = "class Box:\n  def size(self): return «1|2»\n"
PARTIAL = "from functools import partial\n"
OPTION = "from survnet.core.options import Option\n"

# Each has the text of main.py, or the texts of several files.
COUNTED = {
    "a callee": F + RUN_F,
    "a constant": "A = «1|2»\nB = A + 1\ndef run(): return B",
    "a number's type": "def run(): return «1|1.0»",
    "an unpacked constant": "A, B = «1, 2|2, 1»\ndef run(): return A",
    "a default": "A = «1|2»\ndef run(a=A): return a",
    "a default named as its parameter": "a = «1|2»\ndef run(a=a): return a",
    "a decorator": "def wrap(f): return «f|None»\n@wrap\ndef run(): ...",
    "a global that a comprehension's name hides": "a = [«1|2»]\ndef run(): return [a for a in a]",
    "a declared global": "a = «1|2»\ndef run():\n  global a\n  a += 1",
    "a builtin that is now hidden": "«|def len(a): return 0»\ndef run(): return len([])",
    "the order of assignments": "A = 1\n«B = A\nA = 2|A = 2\nB = A»\ndef run(): return A, B",
    "an item that is set": "T = {}\nT['a'] = «1|2»\ndef run(): return T",
    "an item set through another name": "T = {}\nU = T\nU['a'] = «1|2»\ndef run(): return T",
    "a loop": "T = []\nfor k in range(«1|2»): T.append(k)\ndef run(): return T",
    "a function under a condition": "if True:\n  " + F + RUN_F,
    "a registering decorator": "T = []\ndef add(f): T.append(f)\n@add\n" + F + "def run(): T",
    "a registering call": "T = []\ndef add(f): T.append(f)\nx = add(«1|2»)\ndef run(): T",
    "a registering base": (
        "T = []\nclass Base:\n  def __init_subclass__(cls): T.append(cls)\n"
        "class New(Base): size = «1|2»\ndef run(): T"
    ),
    "a file with capitals": {"main": "from toy.myCuts import f" + RUN_F, "myCuts": F},
    "a module named like a class": {
        "main": "from toy.sub import Box\ndef run(): Box().size()",
        "sub/__init__": BOX,
        "sub/box": "",
    },
    "a relative import": {"main": "from .a import f" + RUN_F, "a": F},
    "a relative import from above": {
        "main": "from .sub.a import f" + RUN_F,
        "sub/a": "from ..b import f",
        "b": F,
    },
    "a module under another name": {"main": "import toy.a as c\ndef run(): c.f()", "a": F},
    "a dotted module": {"main": "import toy.sub.a\ndef run(): toy.sub.a.f()", "sub/a": F},
    "a module from its package": {"main": "from . import a\ndef run(): a.f()", "a": F},
    "a star import": {"main": "from toy.a import *" + RUN_F, "a": F},
    "an import in a function": {"main": "def run():\n  from toy.a import f as g\n  g()", "a": F},
    "an optional import": {"main": "try: from .a import f\nexcept OSError: ..." + RUN_F, "a": F},
    "a re-export": {"main": "from toy import f" + RUN_F, "__init__": "from .a import f", "a": F},
    "swapped imports": {
        "main": "from .a import «f as x, g as y|g as x, f as y»\ndef run(): x() - y()",
        "a": "def f(): 1\ndef g(): 2",
    },
    "a monkeypatch": {"main": "from . import a\ndef run(): ...", "a": "import os\nos.x = «1|2»"},
    "a package's side effect": {"main": "def run(): ...", "__init__": "print(«1|2»)"},
    "a method": BOX + "def run(): Box().size()",
    "a special method": "class Box:\n  def __len__(self): return «1|2»\ndef run(): len(Box())",
    "an inherited method": BOX + "class Big(Box): ...\ndef run(): Big().size()",
    "a callback": "import threading\nclass A(threading.Thread):\n  " + F + "def run(): A()",
    "a callback of a mixin": "import ast\n" + BOX + "class A(Box, ast.AST): ...\ndef run(): A()",
    "a callback of a subclass": (
        "import ast\nclass A(ast.AST): ...\nclass B(A):\n  " + F + "def run(): B()"
    ),
    "a method named by a string": BOX + "def run(): getattr(Box(), 'size')",
    "a method named by a variable": BOX + "def run(name): getattr(Box(), name)",
    "a method with a computed name": BOX + "def run(a): getattr(Box(), f'si{a}')",
    "a function named by a variable": {
        "main": "from . import a\ndef run(n): getattr(a, n)",
        "a": F,
    },
    "a function among the globals": F + "def run(name): globals()[name]",
    "a module by name": {
        "main": "import importlib as i\ndef run(): i.import_module('toy.a')",
        "a": F,
    },
    "a module by a pattern": {"main": "def run(n): __import__(f'toy.sub.{n}')", "sub/a": F},
    "a module by a variable": {"main": "def run(name): __import__(name)", "sub/a": F},
    "a data file by name": {"main": "def run(): open('data/w.csv')", "data/w.csv": "«1|2»"},
    "a data file beside the code": {"main": "def run(n): open(__file__ + n)", "w.csv": "«1|2»"},
    "a compiled extension": {"main": "from .fast import f" + RUN_F, "fast.abi3.so": "«1|2»"},
    "a helper outside": {"main": "from toy_helper import f" + RUN_F, "../toy_helper": F},
    "a live function": F + "METHODS = {'m': f}",
    "a lambda": "METHODS = {'m': lambda: «1|2»}",
    "a lambda's callee": F + "METHODS = {'m': lambda: f()}",
    "swapped lambdas": "METHODS = {«'m'|'n'»: lambda: 1, «'n'|'m'»: lambda: 2}",
    "a lambda's default": "METHODS = {'m': lambda k=k: k for k in [«1|2»]}",
    "a bound argument": PARTIAL + "METHODS = {'m': partial(print, end=«'a'|'b'»)}",
    "a bound array": PARTIAL + "import numpy\nMETHODS = {'m': partial(print, numpy.eye(«1|2»))}",
    "a bound pattern": PARTIAL + "import re\nMETHODS = {'m': partial(print, re.compile('«a|b»'))}",
    "a bound path": {
        "main": PARTIAL + "import pathlib\nW = pathlib.Path(__file__).with_name('w.csv')\n"
        "METHODS = {'m': partial(print, W)}",
        "w.csv": "«1|2»",
    },
    "a captured value": "def make(k): return lambda: k\nMETHODS = {'m': make(«1|2»)}",
    "a captured function": F + "def make(g): return lambda: g()\nMETHODS = {'m': make(f)}",
    "a closure's branch": (
        "def make(a):\n  if a:\n    def f(): return 1\n  else:\n    def f(): return 2\n"
        "  return f\nMETHODS = {'m': make(«0|1»)}"
    ),
    "a wrapped function": (
        "from functools import wraps\ndef wrap(g): return wraps(g)(lambda: g())\n"
        + F
        + "METHODS = {'m': wrap(f)}"
    ),
    "a callable's field": (
        "import dataclasses\n@dataclasses.dataclass(slots=True)\nclass A:\n  k: int\n"
        "  def __call__(self): ...\nMETHODS = {'m': A(«1|2»)}"
    ),
    "a local class's captured value": (
        "def make(k):\n  class A:\n    def __call__(self): return k\n  return A()\n"
        "METHODS = {'m': make(«1|2»)}"
    ),
    "a bound method": BOX + "METHODS = {'m': Box().size}",
    "an option's default": OPTION + "METHODS = {'m': Option(«1|2», 'Help.')}",
}

NOT_COUNTED = {
    "comments and layout": "def run():\n  «return 1, 'a'|'''Doc.'''\n  return (1,\n\"a\") # b»",
    "the order of definitions": "«A = 1\ndef f(): A|def f(): A\nA = 1»" + RUN_F,
    "an unused function": F + "def run(): ...",
    "an unused import": {"main": "«|import scipy\nfrom .a import f»\ndef run(): ...", "a": F},
    "an unused name in an import": {"main": "from .a import f«|, g»" + RUN_F, "a": "f = g = 1"},
    "an unused constant": "import numpy as np\nA = np.append([], «1|2»)\ndef run(): ...",
    "an unused method": "class Box:\n  «pass|def size(self): ...»\ndef run(): Box()",
    "a method of an unused class": BOX + "def run(a): a.size()",
    "a method that a sentence names": BOX + "def run(): Box(), 'the size is wrong'",
    "a function that a local name hides": F + "def run(f): f()",
    "an unused function of a used module": {
        "main": "from . import a\ndef run(): a.g()",
        "a": F + "def g(): ...",
    },
    "an unused table's item": "T = {}\nT['a'] = «1|2»\ndef run(): ...",
    "a script's block": "def run(): ...\nif __name__ == '__main__': print(«1|2»)",
    "a side effect that is not imported": {"main": "def run(): ...", "a": "print(«1|2»)"},
    "an unused data file": {"main": "def run(): ...", "w.csv": "«1|2»"},
    "an editor's files": {"main": "def run(): __file__", ".#a.py": "«(|[»", "w.csv~": "«1|2»"},
    "one more method": "METHODS = {'m': lambda: 1«|, 'n': lambda: 2»}",
    "one more method by a loop": "METHODS = {'m': len}\n«|for k in 'ab': METHODS[k] = min»",
    "one more method by an update": "METHODS = {'m': len}\n«|METHODS.update(n=min)»",
    "another method": F + "def g(): ...\nMETHODS = {'m': g, 'n': f}",
    "a lambda's line": "«|\n\n»METHODS = {'m': lambda: 1}",
    "the order of a set": PARTIAL + "METHODS = {'m': partial(print, {«0, 8|8, 0»})}",
    "a live option's help": OPTION + "METHODS = {'m': Option(1, '«Old|New».')}",
    "an option's help": OPTION + "def run(): Option(1, '«Old|New».'), Option(1, help='«a|b»')",
}


@pytest.fixture
def code_of(tmp_path, monkeypatch):
    """Writes the package into a new folder, before or after the edit, and gives its code."""
    monkeypatch.setenv("SURVNET_CACHE_DIR", str(tmp_path / "cache"))
    numbers = count()

    def code_of(files, is_edited=False):
        files = {"__init__": "", **(files if isinstance(files, dict) else {"main": files})}
        package = tmp_path / str(next(numbers)) / "toy"
        for name, text in files.items():
            path = package / (name if "." in name.lstrip("./") else f"{name}.py")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(re.sub(r"«([^|]*)\|([^»]*)»", r"\2" if is_edited else r"\1", text))
        monkeypatch.setattr(sys, "path", [str(package.parent), *sys.path])
        invalidate_caches()
        sources = Sources(package)
        reach = ReachableSet(CodeGraph(sources))
        if "METHODS" in files["main"]:
            method = import_module("toy.main").METHODS["m"]
            reach.add_fragments(describe(method, "toy.main", sources))
            del sys.modules["toy"], sys.modules["toy.main"]
        else:
            reach.add_roots(["toy.main:run"])
        return reach.code()

    return code_of


@pytest.mark.parametrize("case", COUNTED)
def test_an_edit_that_can_change_a_run_is_noticed(code_of, case):
    before = code_of(COUNTED[case])
    assert before == code_of(COUNTED[case])  # in another folder
    assert before.digest != code_of(COUNTED[case], is_edited=True).digest


@pytest.mark.parametrize("case", NOT_COUNTED)
def test_an_edit_that_cannot_change_a_run_is_not(code_of, case):
    assert code_of(NOT_COUNTED[case]) == code_of(NOT_COUNTED[case], is_edited=True)


def test_the_libraries_are_those_that_reached_code_uses(code_of):
    imports = "import filelock, json, numpy, scipy.sparse\nfrom pysat.solvers import Solver\n"
    run = (
        "def run():\n  import not_installed\n  filelock, json, scipy.sparse, Solver, not_installed"
    )
    assert code_of(imports + run).libraries == ("not_installed", "python-sat", "scipy")


def test_the_digest_is_the_same_under_every_version_of_python(code_of):
    text = "class A(B):\n  def __f__(s, *a, k=1): return [f'{x!r:>{k}} é{{' 'b' for x in u'a']"
    assert code_of(text + "\ndef run(): A").digest == "db1fe11cda2a"


def test_a_syntax_error_is_named_with_its_file_and_line(code_of):
    with pytest.raises(InputError, match=r"toy.a\.py: line 2: "):
        code_of({"main": "def run():\n  from .a import f", "a": "\ndef f(:"})


def test_a_root_that_does_not_exist_is_refused(code_of):
    with pytest.raises(InputError, match=r"toy\.main:run does not exist"):
        code_of("def walk(): ...")
