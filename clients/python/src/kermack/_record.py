"""JSON objects that can be read by attribute."""

from typing import Any


class Record(dict[str, Any]):
    """A dict whose keys are attributes too. A reserved word takes an underscore, as in from_."""

    # A key comes before a method of dict, because some answers have a key "values".
    def __getattribute__(self, name: str) -> Any:
        return self[name] if name in self else super().__getattribute__(name)

    def __getattr__(self, name: str) -> Any:
        if name.removesuffix("_") in self:
            return self[name.removesuffix("_")]
        raise AttributeError(f"There is no '{name}' here. The keys are: {', '.join(self)}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(key for key in self if key.isidentifier())]

    # Pickling would call the method items, which a key may hide.
    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (list(dict.items(self)),)
