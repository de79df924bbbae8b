#!/usr/bin/env python
from trunkline.portal.cli import main

if __name__ == "__main__":
    main()
