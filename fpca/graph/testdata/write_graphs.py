"""Writes graphs into a folder with every writer of NetworkX and igraph, and with pandas and NumPy.

NAME.truth holds a graph as JSON, and NAME.WRITER holds what each writer makes of it.
"""

import bz2
import json
import lzma
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd

Writer = Callable[[Any, str], object]


def text(render: Callable[[Any], str]) -> Writer:
    return lambda g, path: Path(path).write_text(render(g) + "\n", encoding="utf-8")


def packed(compress: Callable[[bytes], bytes]) -> Writer:
    return lambda g, path: Path(path).write_bytes(compress("\n".join(nx.generate_gml(g)).encode()))


def with_igraph(form: str) -> Writer:
    def write(g: nx.Graph, path: str) -> None:
        copy = igraph.Graph.from_networkx(g, vertex_attr_hashable="name")
        copy.vs["name"] = [str(name) for name in copy.vs["name"]]
        copy.write(path, format=form)

    return write


KEEP_ISOLATED_NODES: dict[str, Writer] = {
    "adjlist": nx.write_adjlist,
    "multiline": nx.write_multiline_adjlist,
    "gml": nx.write_gml,
    "gml-bzip2": packed(bz2.compress),
    "gml-xz": packed(lzma.compress),
    "gexf": nx.write_gexf,
    "gexf-1.3": lambda g, path: nx.write_gexf(g, path, version="1.3"),
    "graphml": nx.write_graphml,
    "pajek": nx.write_pajek,
    "graph6": nx.write_graph6,
    "graph6-bare": lambda g, path: nx.write_graph6(g, path, header=False),
    "sparse6": lambda g, path: nx.write_sparse6(g, path, header=False),
    "node-link": text(lambda g: json.dumps(nx.node_link_data(g))),
    "node-link-links": text(lambda g: json.dumps(nx.node_link_data(g, edges="links"), indent=1)),
    "node-link-printed": text(lambda g: str(nx.node_link_data(g))),
    "adjacency-data": text(lambda g: json.dumps(nx.adjacency_data(g))),
    "cytoscape": text(lambda g: json.dumps(nx.cytoscape_data(g))),
    "dict-of-lists": text(lambda g: str(nx.to_dict_of_lists(g))),
    "dict-of-dicts": text(lambda g: json.dumps(nx.to_dict_of_dicts(g))),
    "pandas-matrix": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path),
    "pandas-matrix-tabs": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path, sep="\t", index=False),
    "numpy-matrix": lambda g, path: np.savetxt(path, nx.to_numpy_array(g)),
    "numpy-matrix-commas": lambda g, path: np.savetxt(path, nx.to_numpy_array(g, weight=None), "%d", ","),
    **{
        f"igraph-{form}": with_igraph(form)
        for form in ("gml", "graphml", "graphmlz", "pajek", "dot", "lgl", "adjacency")
    },
}

LIST_ONLY_EDGES: dict[str, Writer] = {
    "edgelist": nx.write_edgelist,
    "edgelist-bare": lambda g, path: nx.write_edgelist(g, path, data=False),
    "edgelist-weighted": nx.write_weighted_edgelist,
    "printed": text(lambda g: str(g.edges)),
    "printed-repr": text(lambda g: repr(g.edges(data=True))),
    "printed-lines": text(lambda g: "\n".join(map(str, g.edges))),
    "json-pairs": text(lambda g: json.dumps(list(g.edges))),
    "pandas-edges": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path),
    "pandas-records": lambda g, path: nx.to_pandas_edgelist(g).to_json(path, orient="records"),
    "pandas-frame": lambda g, path: pd.DataFrame(list(g.edges)).to_csv(path),
    "pandas-frame-bare": lambda g, path: pd.DataFrame(list(g.edges)).to_csv(path, index=False),
    **{f"igraph-{form}": with_igraph(form) for form in ("edgelist", "ncol")},
}


def graphs() -> dict[str, Any]:
    return {
        "karate": nx.karate_club_graph(),
        "florentine": nx.florentine_families_graph(),
        "miserables": nx.les_miserables_graph(),
        "cubic28": nx.random_regular_graph(3, 28, seed=1),  # Its graph6 begins with [,
        "sparse60": nx.gnm_random_graph(60, 50, seed=2),  # and this one's with {.
        "ring": nx.cycle_graph(9),
        "star": nx.star_graph(6),
        "tree": nx.balanced_tree(2, 3),
    }


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")  # of attributes that a format cannot hold
    for name, g in graphs().items():
        numbered = nx.convert_node_labels_to_integers(g)
        (folder / f"{name}.truth").write_text(json.dumps({"nodes": len(g), "edges": list(numbered.edges)}))
        writers = KEEP_ISOLATED_NODES | ({} if nx.number_of_isolates(g) else LIST_ONLY_EDGES)
        for writer, write in writers.items():
            write(g, str(folder / f"{name}.{writer}"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
