import sys

from fockext._cli.main import main

sys.exit(main())
