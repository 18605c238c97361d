"""``python -m bristolbay``."""

from bristolbay.cli import main

if __name__ == "__main__":
    main()
