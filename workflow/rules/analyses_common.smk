from itertools import combinations

from motiflow.analyses import ANALYSES, compared_networks

VARIANTS = [
    (analysis, switches)
    for analysis in ANALYSES.values()
    for count in range(len(analysis.optional_files) + 1)
    for switches in combinations(analysis.optional_files, count)
]
# From a network and an analysis to its items, by the values of the wildcard `item`.
ITEMS = {
    (network, key): {
        item: settings[key][name]
        for item, name in folder_aliases(RESULTS / network / key, settings[key]).items()
    }
    for network, settings in NETWORKS.items()
    for key in ANALYSES
}


wildcard_constraints:
    item=one_of({item for items in ITEMS.values() for item in items}),


def rule_name(analysis, switches):
    return f"{analysis.rule}_with_{'_and_'.join(switches)}" if switches else analysis.rule


def switched_on(analysis, item):
    return tuple(filter(item.get, analysis.optional_files))


def item_outputs(analysis, switches):
    names = {Path(name).stem: name for name in analysis.files}
    names |= {switch: analysis.optional_files[switch] for switch in switches}
    return {key: NETWORK / analysis.key / "{item}" / name for key, name in names.items()}


def item_files(network):
    files = []
    for key, analysis in ANALYSES.items():
        for item, settings in ITEMS[network, key].items():
            outputs = item_outputs(analysis, switched_on(analysis, settings))
            files += expand(list(outputs.values()), network=network, item=item)
    return files


def networks_asking(analysis, switches):
    """A constraint that looks ahead, since two networks may give one name to different items."""
    asking = [
        f"{re.escape(network)}(?=/{analysis.key}/{re.escape(item)}/)"
        for network in NETWORKS
        for item, settings in ITEMS[network, analysis.key].items()
        if switched_on(analysis, settings) == switches
    ]
    return "|".join(asking) or "(?!)"


def of_item(analysis, function):
    """Make a function of the analysis, the network and an item's settings one of wildcards."""
    return lambda w: function(analysis, w.network, ITEMS[w.network, analysis.key][w.item])


def compared_names(analysis, network, item):
    if analysis.reads != "networks":
        return []
    return compared_networks(NETWORK_NAMES[network], item, config["networks"])


def networks_read(analysis, network, item):
    folder_of = {name: folder for folder, name in NETWORK_NAMES.items()}
    return [folder_of[name] for name in compared_names(analysis, network, item)] or [network]


def item_inputs(analysis, network, item):
    """A pattern's file is declared if Snakemake can take its name. Its checksum always counts."""
    inputs = {
        "network": expand(
            rules.read_network.output, network=networks_read(analysis, network, item)
        ),
        "patterns": [
            file for file in analysis.patterns(item) if is_plain(file) and file_digest(file)
        ],
    }
    if analysis.reads == "index":
        inputs["index"] = statistics_of(network) + expand(rules.build_index.output, network=network)
    return inputs


def pattern_checksums(analysis, network, item):
    return list(map(file_digest, analysis.patterns(item)))


def further_arguments(analysis, network, item):
    if analysis.draws is None:
        return {}
    return {"null_model": PLANS[network].null_model if analysis.draws(item) else {}}


def item_threads(analysis, network, item):
    """Only a query beyond the index counts replicates of its own."""
    is_indexed = analysis.reads == "index" and item["size"] in NETWORKS[network]["sizes"]
    return 1 if is_indexed else analysis.threads


def item_need(analysis, network, item):
    """How long an item takes is not known beforehand: allow an hour, and more at each retry."""
    read = networks_read(analysis, network, item)
    needs = [reading_need(PLANS[each].files.values()) for each in read]
    if analysis.reads == "index":
        needs.append(estimate_of(network).tables())
    return together(*needs, Need(3000 if analysis.reads == "networks" else 1000, seconds=1200))
