"""`python -m susptype`."""

from susptype.cli.main import main

raise SystemExit(main())
