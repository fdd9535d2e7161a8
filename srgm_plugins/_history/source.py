"""Where a history came from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Source:
    r"""Where a history came from, and how it was read.

    `read` and `example` put one in the `source` of each history that they return.

    Attributes:
        name: The name of the file or example.
        sha256: The SHA-256 hash of the content, in hexadecimal, or None if it is not known.
        notes: Sentences on how it was read, such as which columns were used and which rows were
            left out.
        cautions: Sentences on the choices that the reader could not be sure of. Show them beside
            any answer, since a wrong choice would change it.
        filters: The conditions that chose the rows, such as "Priority=Blocker" or
            "Status!=Duplicate".

    Example:
        >>> import io
        >>> import srgm_plugins as srgm
        >>> file = io.StringIO("Type,Created\nBug,2024-03-04\nStory,2024-03-05\nBug,2024-03-07\n")
        >>> source = srgm.read(file, where="Type=Bug").source
        >>> source.filters
        ('Type=Bug',)
        >>> source.cautions
        ()
    """

    name: str
    sha256: str | None = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    filters: tuple[str, ...] = ()
