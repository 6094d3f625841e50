"""`python -m wmm_dash` is the `wmm-dash` command."""

from .cli import main

raise SystemExit(main())
