"""The shared options as a pydantic model, which is what LangChain's and LlamaIndex's components are."""

from typing import Any

from pydantic import BaseModel, field_serializer

from seqdiv.integrations._saving import plain, restored
from seqdiv.integrations._settings import Settings, check, check_lists, refuse_foreign_names


class SettingsModel(BaseModel, Settings):
    """Checks its options when it is made, and takes back whatever it dumps."""

    def __init__(self, **options: Any) -> None:
        refuse_foreign_names(options)
        options = restored(options)
        check_lists(options)
        super().__init__(**options)
        check(self)

    @field_serializer("continuation", "rules", "sub_queries", check_fields=False)
    def _as_plain(self, value: Any) -> Any:
        return plain(value)
