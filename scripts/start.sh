#!/usr/bin/env bash
# Set up what is missing, then run adaptlab with these arguments.
set -eo pipefail
source "$(dirname "$0")/setup.sh"
set_up ""
exec "$venv/bin/adaptlab" "$@"
