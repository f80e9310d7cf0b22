//! The cycles of a finite graph, which are where a finitely branching run can go on for ever.

/// The vertices, of those below `count`, that lie on a cycle. Two paths that merge are no cycle.
///
/// It is Tarjan's algorithm for strongly connected components, with a stack of its own.
pub(crate) fn on_cycles<'a>(count: usize, successors: impl Fn(usize) -> &'a [u32]) -> Vec<u32> {
    const UNSEEN: u32 = 0;
    const SETTLED: u32 = u32::MAX;
    let mut found = Vec::new();
    if (0..count).all(|from| successors(from).iter().all(|&to| to as usize > from)) {
        return found;
    }
    // For a vertex on `unsettled`, the lowest position there, from 1, that it is known to reach.
    let mut lowest = vec![UNSEEN; count];
    let (mut unsettled, mut path) = (Vec::new(), Vec::new());
    for root in 0..count {
        let mut next = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = next.take() {
                unsettled.push(vertex as u32);
                lowest[vertex] = unsettled.len() as u32;
                path.push((vertex, unsettled.len(), successors(vertex)));
            }
            let Some((vertex, position, edges)) = path.last_mut() else { break };
            match edges.split_first() {
                Some((&to, _)) if lowest[to as usize] == UNSEEN => next = Some(to as usize),
                Some((&to, rest)) => {
                    lowest[*vertex] = lowest[*vertex].min(lowest[to as usize]);
                    *edges = rest;
                }
                None => {
                    if lowest[*vertex] as usize == *position {
                        let component = &unsettled[*position - 1..];
                        component.iter().for_each(|&member| lowest[member as usize] = SETTLED);
                        if component.len() > 1 || successors(*vertex).contains(&component[0]) {
                            found.extend(component);
                        }
                        unsettled.truncate(*position - 1);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}
