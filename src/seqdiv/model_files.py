"""The versioned JSON files that fitted models are saved in."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from seqdiv.atomic import atomic_path
from seqdiv.errors import InputError

Model = TypeVar("Model")

_MAX_FILE_BYTES = 16 * 2**20


class ModelFormat(NamedTuple):
    """One kind of model file. `name` is what messages call such a model, and `command` makes one."""

    tag: str
    version: int
    name: str
    command: str

    def tagged(self, fields: dict[str, Any]) -> dict[str, Any]:
        return {"format": self.tag, "version": self.version, **fields}

    def save(self, path: str | os.PathLike[str], fields: dict[str, Any]) -> None:
        with atomic_path(path) as temporary:
            temporary.write_text(json.dumps(self.tagged(fields), indent=2) + "\n", encoding="utf-8")

    def load(self, path: str | os.PathLike[str], build: Callable[[dict[str, Any]], Model]) -> Model:
        return self.parse(self._read(Path(path)), str(path), build)

    def parse(self, content: Any, source: str, build: Callable[[dict[str, Any]], Model]) -> Model:
        """Check the tag and the version. `build` makes the model of the fields, or raises `InputError`."""
        if not isinstance(content, dict) or content.get("format") != self.tag:
            raise InputError(f"{source} is not {self.name}. Make one with `{self.command}`.")
        version = content.get("version")
        if type(version) is not int or version != self.version:
            raise InputError(
                f"{source} has version {version!r:.40}, and this seqdiv reads version {self.version}. "
                "Upgrade seqdiv, or fit the model again."
            )
        try:
            return build(content)
        except InputError as error:
            raise InputError(f"{source} is damaged: {error} Mend it, or fit the model again.") from None

    def _read(self, path: Path) -> Any:
        try:
            with path.open("rb") as file:
                data = file.read(_MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot read the model {path}: {error.strerror}. Check the path.") from error
        if len(data) > _MAX_FILE_BYTES:
            raise InputError(
                f"{path} is over {_MAX_FILE_BYTES >> 20} MB, too large for a model. Check the path."
            )
        try:
            return json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path} is not JSON ({error}). Make a model with `{self.command}`.") from None
