import sys

from gpsbox_tools.cli import main

sys.exit(main())
