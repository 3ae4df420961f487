"""``python -m nx_fairmod`` is the ``nx-fairmod`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
