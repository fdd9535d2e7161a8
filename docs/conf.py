"""Sphinx's settings for the manual. `scripts/site` builds it."""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import srgm_plugins

# reference/commands.rst imports all_commands.py from there.
sys.path.append(str(Path(__file__).parent / "reference"))

project = "srgm-plugins"
release = srgm_plugins.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]

# Links to a heading work as they do on GitHub.
myst_heading_anchors = 4
# Quotes and dashes stay as typed, so that an option such as --end can be copied from the text.
smartquotes = False

# In docstrings, as in Markdown, single backticks mark code.
default_role = "code"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
# Hooks and annotations would otherwise show the private modules that define them.
add_module_names = False
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

# This theme takes no font or script from the network.
html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_copy_source = False


def setup(app: Sphinx) -> None:
    # GitHub knows this language, and Pygments does not.
    app.add_lexer("csv", TextLexer)
