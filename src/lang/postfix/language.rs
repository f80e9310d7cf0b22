//! PostFix as a [`Language`].

use super::{Comm, Outcome, Program, laws, meaning, parse};
use crate::check::{Language, Law, Meaning};
use crate::store::Int;
use crate::syntax::{SyntaxError, Tree};

impl Language for Program {
    const NAME: &'static str = "postfix";
    type Input = Vec<Int>;
    type Output = Outcome;

    fn forms() -> Vec<Self> {
        let zero = || Comm::Constant(Int::ZERO);
        let commands = [zero(), Comm::Sequence([zero()].into_iter().collect())].into_iter();
        commands.chain(Comm::words()).map(|one| Self::new(2, [one].into_iter().collect())).collect()
    }

    fn meaning(program: &Tree<Self>) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
        meaning(program.form())
    }

    fn parse(text: &str) -> Result<Tree<Self>, SyntaxError> {
        parse(text).map(Tree::new)
    }

    fn laws() -> Vec<Law> {
        laws()
    }
}
