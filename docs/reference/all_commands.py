"""The whole command as one object, since sphinx-click can only describe what it can import."""

from srgm_plugins._cli import build

srgm = build()
