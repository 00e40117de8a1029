"""The book's machinery. A notebook needs only `Chapter`; the rest serves the commands."""

from typing import TYPE_CHECKING, Any

from hubflex.book.layout import papers

if TYPE_CHECKING:
    from hubflex.book.chapter import Chapter
    from hubflex.book.records import Inputs

__all__ = ["Chapter", "Inputs", "papers"]


def __getattr__(name: str) -> Any:
    # These bring pandas, which the commands can do without.
    if name in __all__:
        from hubflex.book import chapter

        return getattr(chapter, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
