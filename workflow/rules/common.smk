import re

from motiflow.errors import MotiflowError
from motiflow.pipeline.config.load import load_config
from motiflow.pipeline.launch.hooks import Run
from motiflow.pipeline.launch.job import exiting_on_error
from motiflow.pipeline.launch.layout import folder_aliases, is_plain, results_root
from motiflow.pipeline.launch.planning import NETWORK_FILES, READING_LOG, NetworkPlan
from motiflow.pipeline.launch.reruns import Reruns
from motiflow.pipeline.launch.resources import Estimate, Need, reading_need, together
from motiflow.pipeline.launch.stamps import code_digest, file_digest, settings_digest
from motiflow.stored.identity import RESOLVED


def checked_config():
    """Snakemake's `config` has lost the text of labels such as `01`, so read the files again."""
    given = workflow.config_settings
    with exiting_on_error():
        if workflow.modifier.path_modifier.modify("results", "output") != "results":
            raise MotiflowError("The module takes no `prefix`. Set `results_dir` in its config.")
        if config != given.overwrite_config:  # handed over by a `module` statement
            return load_config([], config, files_exist=False)
        return load_config(given.configfiles, given.config, example=Path("config/config.yaml"))


resolved = checked_config()
config.clear()
config.update(resolved)

RESULTS = results_root(config["results_dir"])
NETWORK = RESULTS / "{network}"
LOGS = NETWORK / "logs"

# From the values of the wildcards `network` and `study_name` to the user's names.
NETWORK_NAMES = folder_aliases(RESULTS, config["networks"])
NETWORKS = {network: config["networks"][name] for network, name in NETWORK_NAMES.items()}
STUDY_NAMES = folder_aliases(RESULTS, config["studies"])
COUNTED = [network for network, settings in NETWORKS.items() if settings["sizes"]]
SPLIT = [network for network in NETWORKS if NETWORKS[network]["census_parts"] > 1]
WITH_ABSENT = [network for network in NETWORKS if NETWORKS[network]["null_model"]["absent_classes"]]
STATISTICS = {
    "motifs": NETWORK / "motifs.parquet",
    "shapes": NETWORK / "shapes.parquet",
    "label_sets": NETWORK / "label_sets.parquet",
    "summary": NETWORK / "null_summary.json",
}


def is_made_by_a_rule(path):
    return any(rule.is_producer(path) for rule in workflow.rules)


PLANS = {
    network: NetworkPlan(
        name, RESULTS / network, NETWORKS[network], is_made_by_a_rule, workflow.is_main_process
    )
    for network, name in NETWORK_NAMES.items()
}
this_run = Run(RESULTS, NETWORKS | {key: config["studies"][n] for key, n in STUDY_NAMES.items()})
if workflow.is_main_process:
    Reruns(workflow.current_basedir, this_run, PLANS).install(workflow)


def one_of(values):
    return "|".join(map(re.escape, values)) or "(?!)"


wildcard_constraints:
    network=one_of(NETWORKS),
    stage="census|statistics",
    draw="[^/]+",
    size="[0-9]+",
    part="[0-9]+",
    parts="[0-9]+",
    first="[0-9]+",
    stop="[0-9]+",


def settings_of(wildcards):
    return NETWORKS[wildcards.network]


def plan_of(wildcards):
    return PLANS[wildcards.network]


def network_name(wildcards):
    return NETWORK_NAMES[wildcards.network]


def library_code(module):
    """A params function that makes a job run again when the code behind it changes."""
    return lambda wildcards: code_digest(module)


def sampling(wildcards):
    return plan_of(wildcards).sampling


def null_model(wildcards):
    return plan_of(wildcards).null_model


def counts_of(network):
    sizes = NETWORKS[network]["sizes"]
    return [RESULTS / network / "counts" / f"size-{size}.parquet" for size in sizes]


def count_files(wildcards):
    return counts_of(wildcards.network)


def part_files(wildcards):
    parts = settings_of(wildcards)["census_parts"]
    folder = RESULTS / wildcards.network / "counts" / "parts"
    return [folder / f"size-{wildcards.size}.{part}-of-{parts}.parquet" for part in range(parts)]


def batches_of(network):
    with exiting_on_error():
        return PLANS[network].batch_files() if network in COUNTED else []


def statistics_of(network):
    absent = [NETWORK / "absent.parquet"] * (network in WITH_ABSENT)
    return expand([*STATISTICS.values(), *absent], network=[network] * (network in COUNTED))


def final_outputs():
    outputs = [path for network in NETWORKS for path in statistics_of(network)]
    outputs += [path for network in NETWORKS for path in item_files(network)]
    products = [
        *rules.write_census.output,
        *rules.build_index.output,
        *rules.draw_figures.output,
    ]
    outputs += expand(products, network=COUNTED)
    outputs += expand(rules.write_report.output, network=NETWORKS)
    outputs += expand(rules.compare_groups.output, study_name=STUDY_NAMES)
    return outputs + (rules.significance_profiles.output if len(COUNTED) > 1 else [])


def estimate_of(network):
    return Estimate.read(RESULTS / network / "estimate.json")


def compile_need(wildcards):
    return Need(seconds=60)


def read_need(wildcards):
    return reading_need(plan_of(wildcards).files.values())


def census_need(wildcards):
    return estimate_of(wildcards.network).census([wildcards.size], int(wildcards.get("parts", 1)))


def batch_need(wildcards):
    count = int(wildcards.stop) - int(wildcards.first)
    swaps, resolved = null_model(wildcards)["swaps_per_edge"], plan_of(wildcards).folder / RESOLVED
    return estimate_of(wildcards.network).replicates(count, swaps, resolved)


def table_need(wildcards):
    return estimate_of(wildcards.network).tables()


def profiles_need(wildcards):
    return together(*(estimate_of(network).tables() for network in COUNTED))


def memory(need):
    return lambda wildcards, attempt: need(wildcards).mem_mb(attempt)


def minutes(need):
    return lambda wildcards, attempt: need(wildcards).runtime(attempt)
