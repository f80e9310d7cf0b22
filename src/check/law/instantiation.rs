//! Random instances of schemas that are trees, each within a random program.
//!
//! A metavariable gets a phrase or a name from random programs, so that a language needs no
//! generator but that of its programs.

use fastrand::Rng;
use indexmap::IndexMap;

use crate::check::language::Forms;
use crate::store::Name;
use crate::store::random::{below, pick};
use crate::syntax::{AnyTree, Bindings, Form, Parsed, Pattern, Piece};

/// The forms of the programs of a language that has schemas: imp's, and any [`Language`](crate::check::Language).
#[diagnostic::on_unimplemented(message = "`{Self}` is neither imp's `Comm` nor a `Language`")]
pub trait Schematic: Form {
    /// Reads schemas that share their metavariables, as phrases of one sort.
    fn patterns(texts: &[&str]) -> Parsed<Vec<Pattern>>;

    /// Programs that have the simplest forms of each sort.
    fn examples() -> Vec<AnyTree>;
}

/// Gives a random program.
pub(super) type Random<'a> = &'a dyn Fn(&mut Rng) -> AnyTree;

#[derive(Clone)]
pub(super) struct Instantiation {
    pub patterns: Vec<Pattern>,
    /// Each metavariable, with a stand-in of its sort.
    vocabulary: IndexMap<Name, Piece>,
    pub forms: Forms,
}

/// A choice for each metavariable, and a program that has a hole for the schemas.
#[derive(Clone)]
pub(super) struct Draft {
    pub bindings: Bindings,
    context: AnyTree,
}

/// The site that marks the hole of a context.
const HOLE: u32 = u32::MAX;

impl Instantiation {
    pub fn of<F: Schematic>(texts: &[&str]) -> Parsed<Self> {
        let patterns = F::patterns(texts)?;
        let (vocabulary, forms) = (Pattern::vocabulary(&patterns)?, Forms::of(&F::examples()));
        Ok(Self { patterns, vocabulary, forms })
    }

    pub fn has_metavariables(&self) -> bool {
        !self.vocabulary.is_empty()
    }

    /// A draft, unless the random programs had too few sorts of phrase.
    pub fn draw(&self, rng: &mut Rng, random: Random) -> Option<Draft> {
        let (host, sort) = (random(rng), self.patterns[0].sort());
        // What is near the root is likelier to be run, and to show.
        let places = host.walk().enumerate().filter(|(_, (tree, _))| tree.sort() == sort);
        let places: Vec<_> = places.collect();
        let [a, b] = [(); 2].map(|()| places.get(below(rng, places.len())));
        let (index, (old, _)) = std::cmp::min_by_key(a?, b?, |(_, (_, depth))| *depth);
        let context =
            host.replacing(*index, &self.forms.simplest(sort)?.labelled(old.span(), HOLE));
        let mut pieces = Vec::new();
        for tree in [host, random(rng), random(rng)].iter().flat_map(AnyTree::subtrees) {
            pieces.extend(tree.pieces().into_iter().filter(|piece| piece.name().is_some()));
            pieces.push(Piece::Tree(tree));
        }
        let choose = |(name, stand_in): (&Name, &Piece)| {
            let mut fitting: Vec<_> = pieces.iter().filter(|one| one.is_like(stand_in)).collect();
            // Many a rule asks for a numeral.
            let is_numeral = |piece: &&Piece| piece.trees().iter().any(AnyTree::is_numeral);
            if below(rng, 4) == 0 && fitting.iter().any(is_numeral) {
                fitting.retain(is_numeral);
            }
            (!fitting.is_empty()).then(|| (name.clone(), pick(rng, &fitting).clone()))
        };
        let bindings = Bindings(self.vocabulary.iter().map(choose).collect::<Option<_>>()?);
        Some(Draft { bindings, context })
    }

    /// The program that has an instance of one of the schemas in its hole.
    pub fn program(&self, side: usize, draft: &Draft) -> AnyTree {
        draft.around(&self.patterns[side].fill(&draft.bindings, None))
    }

    /// The first program. If its schema is an example, one phrase of that is often another.
    pub fn varied(&self, draft: &Draft, rng: &mut Rng, random: Random) -> Option<AnyTree> {
        let phrase = self.patterns[0].fill(&draft.bindings, None);
        if self.has_metavariables() || rng.bool() {
            return Some(draft.around(&phrase));
        }
        let inner: Vec<_> = phrase.subtrees().enumerate().collect();
        let (index, old) = pick(rng, &inner);
        let sort = old.sort();
        let others: Vec<_> = random(rng).subtrees().filter(|tree| tree.sort() == sort).collect();
        Some(draft.around(&phrase.replacing(index, others.get(below(rng, others.len()))?)))
    }

    /// The drafts in which the context or one binding is simpler.
    pub fn shrink(&self, draft: &Draft) -> impl Iterator<Item = Draft> + use<> {
        let (Draft { bindings, context }, forms) = (draft.clone(), self.forms.clone());
        let has_hole = |context: &AnyTree| context.subtrees().any(|tree| tree.site() == HOLE);
        let (kept, all) = (bindings.clone(), bindings.clone());
        let contexts = forms.shrink(&context).filter(has_hole);
        let contexts = contexts.map(move |context| Draft { bindings: kept.clone(), context });
        let changes = bindings.0.into_iter().flat_map(move |(name, piece)| {
            let simpler = piece.trees().first().map(|tree| forms.shrink(tree));
            simpler.into_iter().flatten().map(move |tree| (name.clone(), Piece::Tree(tree)))
        });
        contexts.chain(changes.map(move |change| {
            let bindings = Bindings(all.0.clone().into_iter().chain([change]).collect());
            Draft { bindings, context: context.clone() }
        }))
    }
}

impl Draft {
    fn around(&self, phrase: &AnyTree) -> AnyTree {
        self.context.rewrite(&mut |tree| (tree.site() == HOLE).then(|| phrase.clone()))
    }
}
