"""`python -m tierbid` is the command `tierbid`."""

from tierbid.cli.main import main

if __name__ == "__main__":
    main()
