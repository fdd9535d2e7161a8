"""Step 1: bytes become grids of cells, whatever the file's extension."""

from .frames import is_frame
from .grid import Book, Grid
from .loading import name_of
from .sizes import MARGIN, check_rows
from .sources import open_source

__all__ = ["MARGIN", "Book", "Grid", "check_rows", "is_frame", "name_of", "open_source"]
