#!/usr/bin/env bash
# Set up what is missing, then run adaptlab with these arguments.
set -eo pipefail
source "$(dirname "$0")/setup.sh"
set_up ""
# Quick unless adaptlab is new or updated. If it fails, the program compiles what it needs as it goes.
"$venv/bin/adaptlab" compile >/dev/null || [ $? != 130 ]
exec "$venv/bin/adaptlab" "$@"
