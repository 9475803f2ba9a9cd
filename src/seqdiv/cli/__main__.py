"""`python -m seqdiv.cli` is the `seqdiv` command."""

from seqdiv.cli.app import main

main()
