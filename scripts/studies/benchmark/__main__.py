import sys

from studies.benchmark.command import main

sys.exit(main())
