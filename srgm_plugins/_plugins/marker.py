"""The decorator that marks a plugin's hooks."""

import pluggy

PROJECT = "srgm_plugins"

#: The decorator that marks a function or method as one of a plugin's hooks. Write `@hookimpl` above
#: a function that has the hook's name. With `@hookimpl(wrapper=True)`, the function runs around
#: that hook. It is a `pluggy.HookimplMarker`, and `register` has an example.
hookimpl = pluggy.HookimplMarker(PROJECT)
