"""`python -m wmm_dash` is the `wmm-dash` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
