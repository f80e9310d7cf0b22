//! Random trees and their shrinking, for any language, from examples of its forms.

use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexMap;
use quickcheck::Arbitrary;

use crate::store::random::{below, numeral, pick};
use crate::store::{Int, Name};
use crate::syntax::{AnyTree, Piece, Sort};

/// The forms of each sort, the lowest first, and how many of them are that low.
#[derive(Clone)]
pub(crate) struct Forms(Arc<IndexMap<Sort, (Vec<AnyTree>, usize)>>);

impl Forms {
    /// The forms that occur anywhere in the examples.
    pub fn of(examples: &[AnyTree]) -> Self {
        let height = |tree: &AnyTree| tree.walk().map(|(_, depth)| depth).max();
        let mut all: Vec<_> = examples.iter().flat_map(AnyTree::subtrees).collect();
        all.sort_by_cached_key(|form| (height(form), !form.is_numeral()));
        let mut sorts = IndexMap::<_, (Vec<AnyTree>, _)>::new();
        for form in all {
            let (known, lowest) = sorts.entry(form.sort()).or_default();
            if !known.iter().any(|other| differs_only_inside(other, &form)) {
                *lowest +=
                    usize::from(known.first().is_none_or(|one| height(one) == height(&form)));
                known.push(form.labelled(None, 0));
            }
        }
        Self(Arc::new(sorts))
    }

    /// The first of the lowest forms of a sort, with 0 for its numeral if it is one.
    pub fn simplest(&self, sort: Sort) -> Option<AnyTree> {
        let first = self.0.get(&sort)?.0.first()?;
        Some(if first.is_numeral() { first.with(&[Piece::Int(Int::ZERO)]) } else { first.clone() })
    }

    /// A tree of about `size` nodes that `accepts` takes, unless it takes none of `examples`.
    ///
    /// It grows from an example by steps that are each accepted, so it keeps any rule of scope or type.
    pub fn grow(
        &self,
        examples: &[AnyTree],
        rng: &mut Rng,
        size: usize,
        accepts: &dyn Fn(&AnyTree) -> bool,
    ) -> Option<AnyTree> {
        let mut starts = examples.to_vec();
        rng.shuffle(&mut starts);
        // A long example would make every program long.
        starts.sort_by_cached_key(|start| start.size().max(size));
        let mut tree = starts.iter().find(|start| accepts(start)).or(starts.first())?.clone();
        let varied = self.varied(&tree, rng);
        tree = if accepts(&varied) { varied } else { tree };
        for _ in 0..3 * size {
            let nodes: Vec<_> = tree.subtrees().collect();
            if nodes.len() >= size {
                break;
            }
            let index = below(rng, nodes.len());
            let grown = tree.replacing(index, &self.step(&nodes[index], &nodes, rng));
            tree = if accepts(&grown) { grown } else { tree };
        }
        Some(tree)
    }

    /// What takes the place of `old`: itself with a longer list, or a new form around it or around
    /// its children. Now and then another part is a copy of one of the `nodes`.
    fn step(&self, old: &AnyTree, nodes: &[AnyTree], rng: &mut Rng) -> AnyTree {
        let mut pieces = old.pieces();
        if let Some((sort, list)) = pieces.iter_mut().find_map(Piece::list_mut)
            && below(rng, 3) > 0
        {
            let at = below(rng, list.len() + 1);
            list.splice(at..at, self.leaf(sort, rng));
            return old.rebuilt(&pieces);
        }
        let Some((forms, _)) = self.0.get(&old.sort()) else { return old.clone() };
        let new = self.varied(&pick(rng, forms), rng);
        let is_around = new.parts().iter().any(|part| part.sort() == old.sort());
        let mut heirs = if is_around { vec![old.clone()] } else { old.parts() };
        heirs.extend((below(rng, 4) == 0).then(|| pick(rng, nodes)).filter(|one| one.size() < 6));
        let mut pieces = new.pieces();
        let mut places: Vec<_> = pieces.iter_mut().flat_map(Piece::trees_mut).collect();
        rng.shuffle(&mut places);
        for place in places {
            if let Some(heir) = heirs.iter().position(|heir| heir.sort() == place.sort()) {
                *place = heirs.remove(heir);
            }
        }
        new.rebuilt(&pieces)
    }

    fn leaf(&self, sort: Sort, rng: &mut Rng) -> Option<AnyTree> {
        let (forms, lowest) = self.0.get(&sort)?;
        Some(self.varied(&pick(rng, &forms[..*lowest]), rng))
    }

    /// A form with other numerals and names, and with leaves for its children.
    fn varied(&self, form: &AnyTree, rng: &mut Rng) -> AnyTree {
        let mut pieces = form.pieces();
        let is_numeral = pieces.len() == 1;
        for piece in &mut pieces {
            match piece {
                // A number beside a keyword is an index or a count, of which few are in range.
                Piece::Int(n) if below(rng, 4) < if is_numeral { 3 } else { 1 } => {
                    *n = numeral(rng)
                }
                Piece::Variable(x) | Piece::Symbol(x) => *x = sibling(x, rng),
                _ => {}
            }
            for part in piece.trees_mut() {
                *part = self.leaf(part.sort(), rng).unwrap_or_else(|| part.clone());
            }
        }
        form.labelled(None, 0).with(&pieces)
    }

    /// The trees in which one node is simpler, from the root down. Each move lowers the number of
    /// nodes, or else makes a leaf, a numeral or a name simpler, so shrinking ends.
    pub fn shrink(&self, tree: &AnyTree) -> impl Iterator<Item = AnyTree> + use<> {
        let (forms, whole) = (self.clone(), tree.clone());
        let mut names: Vec<_> = tree.subtrees().flat_map(|node| node.pieces()).collect();
        names.retain(|piece| piece.name().is_some());
        names.sort_by(|a, b| a.name().cmp(&b.name()));
        names.dedup();
        let singly = tree.subtrees().enumerate().flat_map(move |(index, node)| {
            let whole = whole.clone();
            forms.moves(&node, &names).into_iter().map(move |new| whole.replacing(index, &new))
        });
        singly.chain(self.shrink_twins(tree))
    }

    /// The trees in which a phrase that occurs several times is smaller everywhere, since a rule may
    /// need it to be the same.
    pub fn shrink_twins(&self, tree: &AnyTree) -> impl Iterator<Item = AnyTree> + use<> {
        let (forms, whole) = (self.clone(), tree.clone());
        let nodes: Vec<_> = tree.subtrees().take(200).collect();
        let is_second =
            |k: &usize| nodes[..*k].iter().filter(|one| **one == nodes[*k]).count() == 1;
        let twins: Vec<_> = (0..nodes.len()).filter(is_second).map(|k| nodes[k].clone()).collect();
        twins.into_iter().flat_map(move |twin| {
            let (whole, mut moves) = (whole.clone(), forms.moves(&twin, &[]));
            moves.retain(|new| new.size() < twin.size() || new.is_numeral());
            moves
                .into_iter()
                .map(move |new| whole.map_nearest(&mut |part| (*part == twin).then(|| new.clone())))
        })
    }

    fn moves(&self, node: &AnyTree, names: &[Piece]) -> Vec<AnyTree> {
        let is_simpler = |leaf: &AnyTree| match leaf.size().cmp(&node.size()) {
            std::cmp::Ordering::Equal => !leaf.is_variant_of(node),
            order => order.is_lt(),
        };
        let mut moves = Vec::from_iter(self.simplest(node.sort()).filter(is_simpler));
        // A phrase may be there only to be other than 0, to vary, or to go wrong as a smaller form does.
        let (size, forms) =
            (node.size(), self.0.get(&node.sort()).into_iter().flat_map(|one| &one.0));
        let others = forms.map(|form| match form.is_numeral() {
            true => form.with(&[Piece::Int(Int::ONE)]),
            false => {
                form.map(&mut |part| self.simplest(part.sort()).unwrap_or_else(|| part.clone()))
            }
        });
        moves.extend(others.filter(|other| other.size() < size.min(4)));
        moves.extend(node.subtrees().skip(1).filter(|inner| inner.sort() == node.sort()).take(32));
        let pieces = node.pieces();
        for (position, piece) in pieces.iter().enumerate() {
            let without = |k| {
                let mut shorter = piece.clone();
                shorter.list_mut()?.1.remove(k);
                Some(shorter)
            };
            let simpler: Vec<Piece> = match piece {
                Piece::Int(n) => n.shrink().map(Piece::Int).collect(),
                Piece::Variable(x) | Piece::Symbol(x) => {
                    let earlier = names.iter().filter(|y| y.is_like(piece) && y.name() < Some(x));
                    earlier.take(3).cloned().collect()
                }
                _ => (0..piece.trees().len()).map_while(without).collect(),
            };
            for simpler in simpler {
                let mut pieces = pieces.clone();
                pieces[position] = simpler;
                moves.push(node.rebuilt(&pieces));
            }
        }
        moves
    }
}

/// Whether two trees are the same but for their children.
fn differs_only_inside(known: &AnyTree, other: &AnyTree) -> bool {
    let (own, theirs) = (known.pieces(), other.pieces());
    let is_alike =
        |(a, b): (&Piece, &Piece)| a == b || !(a.trees().is_empty() && b.trees().is_empty());
    known.is_variant_of(other)
        && own.iter().zip(&theirs).all(is_alike)
        && known.with(&theirs) == *other
}

/// A name of one letter, or one of the two letters after it.
fn sibling(name: &Name, rng: &mut Rng) -> Name {
    let &[letter @ (b'a'..=b'z' | b'A'..=b'Z')] = name.as_str().as_bytes() else {
        return name.clone();
    };
    let next = char::from(letter + pick(rng, &[0, 0, 0, 1, 1, 2]));
    if next.is_ascii_alphabetic() { next.to_string().into() } else { name.clone() }
}
