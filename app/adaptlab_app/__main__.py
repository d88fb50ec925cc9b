import sys

from adaptlab_app.cli.main import main

sys.exit(main())
