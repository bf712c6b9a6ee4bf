"""Where the bundled program starts. It has no `python` to start its workers with, so it starts itself."""

import sys

if sys.argv[1:2] == ["--worker"]:
    from faultlens.solving.worker import main

    main(sys.argv[2])
else:
    from faultlens.cli.main import run

    run()
