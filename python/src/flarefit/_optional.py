"""Packages that flarefit works with but does not need."""

import importlib
import sys
from typing import Any


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance` with no import: if the module has not been loaded, nothing can be of its classes."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.split(".")[0]
        raise ImportError(f"This needs {package}. Install it with `pip install {package}`.") from error
