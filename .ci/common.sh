# Shared by the checks of other installs. Each builds its environment in a temporary folder.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
python=python$(cat "$root/.python-version")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "$0 failed at: $BASH_COMMAND" >&2' ERR
set -o errtrace
unset PYTHONPATH PYTHONDONTWRITEBYTECODE # without bytecode, each short job takes several times as long
export MOTIFLOW_CACHE_DIR=$work/kernels
cd "$work"

# Install into the environment $1 with uv, which is several times quicker than pip.
install() {
    if [[ ! -d $work/uv ]]; then
        "$python" -m venv "$work/uv"
        "$work/uv/bin/pip" install -q --disable-pip-version-check uv
    fi
    "$work/uv/bin/uv" pip install -q --system-certs --python "$1/bin/python" "${@:2}"
}

conda_forge() {
    micromamba create -q -y --override-channels -c conda-forge -p "$@"
}

# Run the example with the Snakemake command given. Then see that the stamps alone decide what is
# current, which leans on Snakemake's inner workings and so must be tried in every version.
run_example() {
    cp -r "$root/config" "$root/resources" .
    local command=("$@" --snakefile "$root/workflow/Snakefile" --cores 2 --config)
    "${command[@]}" "null_model={replicates_per_job: 50}" 2>&1 | tee first.txt
    grep -q '^rule aggregate: ' first.txt
    tail -1 first.txt | grep -q 'results/celegans/report.html'
    rm -r .snakemake/metadata
    touch -t 200001010000 results/.compiled/*
    "${command[@]}" "null_model={fdr: 0.01}" --dry-run >changed.txt 2>&1
    printf '%s\n' aggregate all build_index compile_kernels draw_figures query query_with_roles \
        write_report >due.txt
    sed -n 's/^rule \([a-z_]*\):.*/\1/p' changed.txt | sort -u | diff due.txt -
}

# The command in the environment $1 goes on with that run, by the workflow that its wheel carries.
run_commands() {
    rm results/celegans/report.html
    "$1/bin/motiflow" run --configfile config/config.yaml 2>&1 | tee second.txt
    grep -q 'with shuffled labels' second.txt
    [[ -s results/celegans/report.html ]]
    "$1/bin/motiflow" query results/celegans --size 3 --labels motor --top 3
}
