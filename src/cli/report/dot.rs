//! A graph of configurations in Graphviz's DOT.

use crate::lang::imp::engine::atomic::configurations::{Configurations, Kind, Node};

/// A configuration whose steps are not all drawn has a dashed outline, and an ending a double one.
pub(crate) fn dot(graph: &Configurations) -> String {
    let mut dot = String::from("digraph configurations {\n  node [shape=box, style=rounded];\n");
    for (name, Node { label, kind }) in graph.nodes.iter().enumerate() {
        let style = match kind {
            Kind::Open => ", style=\"rounded,dashed\"",
            Kind::Closed => "",
            Kind::Value => ", peripheries=2",
            Kind::Failure => ", peripheries=2, color=red",
            Kind::Unfinished => ", peripheries=2, color=gray",
        };
        dot += &format!("  {name} [label={}{style}];\n", quoted(label));
    }
    for (from, to, step) in &graph.edges {
        dot += &format!("  {from} -> {to} [label={}];\n", quoted(step));
    }
    dot + "}"
}

/// `text` as a DOT string, which shows it as it is.
fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", escaped.replace('\n', "\\n"))
}
