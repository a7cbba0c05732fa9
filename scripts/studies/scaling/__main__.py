import sys

from studies.scaling.command import main

sys.exit(main())
