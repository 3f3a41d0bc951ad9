# Sourced by the other scripts: set_up EXTRAS makes .venv and installs the project into it.
# It does nothing while pyproject.toml and the extras are as they were.
root=$(cd "$(dirname "$0")/.." && pwd)
python="$root/.venv/bin/python"

set_up() {
    stamp="$root/.venv/installed-$1"
    cmp -s "$root/pyproject.toml" "$stamp" && return
    if [ ! -x "$python" ]; then
        "${PYTHON:-python3}" -c 'import sys; sys.exit(sys.version_info < (3, 11) and
            "windroute needs Python 3.11 or newer. Name one with PYTHON=...")'
        "${PYTHON:-python3}" -m venv "$root/.venv" || { rm -rf "$root/.venv"; exit 1; }
    fi
    echo "Installing windroute into $root/.venv" >&2
    "$python" -m pip install --quiet --disable-pip-version-check --editable "$root${1:+[$1]}" >&2
    cp "$root/pyproject.toml" "$stamp"
}
