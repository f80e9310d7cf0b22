//! A language of one's own: all that follows from its forms and its meaning.

mod forms;

use std::any::type_name;
use std::str::FromStr;

use quickcheck::{Arbitrary, Gen};

use super::caught::caught;
use super::law::instantiation::Schematic;
use super::{Law, Meaning, Observation, Program, Sample};
use crate::domain::with_room;
use crate::store::random::source;
use crate::syntax::{AnyTree, Form, Lists, Parsed, Pattern, Sort, SyntaxError, Tree};
pub(crate) use forms::Forms;

/// The forms of whole programs, with their meaning.
///
/// A `Tree` of them is then a [`Program`], is `Arbitrary`, and parses from text. So it can be
/// compared, shrunk and rewritten by a [`Rule`](super::Rule), and `cli::main_for` gives it a command
/// line. `notes/own-language.md` builds one.
pub trait Language: Form {
    /// A word for the language: the name of its command, and the extension of its files.
    const NAME: &'static str;
    /// What a program runs on.
    type Input: Sample + 'static;
    /// What is seen of a run.
    type Output: Observation + 'static;

    /// Small programs, at least one, that between them have every form of every sort.
    ///
    /// Random programs are made of these forms, with other children and numerals. A name of one
    /// letter also stands for the next two, so `x` gives `x`, `y` and `z`.
    fn forms() -> Vec<Self>;

    /// ⟦program⟧. Each node of `program` has its own [site](Tree::site).
    ///
    /// # Errors
    /// If the program breaks a rule of the language, such as one of scope. No random program does.
    fn meaning(program: &Tree<Self>) -> Result<Meaning<Self::Input, Self::Output>, SyntaxError>;

    /// Reads a program. By default each form is the list of its parts, as
    /// [`write_list`](crate::syntax::write_list) prints it.
    ///
    /// To read schemas, a parser of one's own lets `$` start a name. A schema that it refuses is read
    /// as lists, of any sort.
    ///
    /// # Errors
    /// If the text is not a program.
    fn parse(text: &str) -> Result<Tree<Self>, SyntaxError> {
        Ok(Lists::of_programs(&Self::examples()).read(text, Sort::of::<Self>())?.typed())
    }

    /// The catalogue that the command `laws` tests. [`Law::of`] makes an entry.
    fn laws() -> Vec<Law> {
        Vec::new()
    }
}

impl<L: Language> Program for Tree<L> {
    type Input = L::Input;
    type Output = L::Output;

    fn denotation(&self) -> Result<Meaning<L::Input, L::Output>, SyntaxError> {
        let height = self.any().height()?;
        let program = self.any().numbered(&mut 0).typed();
        with_room(height, || L::meaning(&program))
    }

    fn is_same_as(&self, other: &Self) -> Option<bool> {
        Some(self == other)
    }

    fn text(&self) -> Option<String> {
        Some(self.to_string())
    }
}

impl<L: Language> FromStr for Tree<L> {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Self> {
        L::parse(text)
    }
}

/// Programs that have a meaning, made of the language's [`forms`](Language::forms).
impl<L: Language> Arbitrary for Tree<L> {
    fn arbitrary(g: &mut Gen) -> Self {
        // Plain quickcheck asks for a size of 100, which should still give a program to read.
        let (examples, size) = (L::examples(), g.size().min(20) + g.size().saturating_sub(20) / 8);
        let program = Forms::of(&examples).grow(&examples, &mut source(g), size, &has_meaning::<L>);
        program.unwrap_or_else(|| panic!("`forms` of {} is empty", type_name::<L>())).typed()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let smaller = Forms::of(&L::examples()).shrink(&self.any());
        Box::new(smaller.filter(has_meaning::<L>).map(|program| program.typed()))
    }
}

/// A program on which `meaning` panics is kept, for a test to report.
fn has_meaning<L: Language>(program: &AnyTree) -> bool {
    !matches!(caught(|| L::meaning(&program.typed())), Ok(Err(_)))
}

impl<L: Language> Schematic for L {
    fn patterns(texts: &[&str]) -> Parsed<Vec<Pattern>> {
        patterns(texts, &Self::examples(), &|text| L::parse(text).map(|program| program.any()))
    }

    fn examples() -> Vec<AnyTree> {
        let placeless = |tree: AnyTree| tree.rewrite(&mut |tree| Some(tree.labelled(None, 0)));
        L::forms().into_iter().map(|form| placeless(Tree::new(form).any())).collect()
    }
}

/// The texts as programs, or else as lists of the first sort that they all are.
fn patterns(
    texts: &[&str],
    examples: &[AnyTree],
    parse: &dyn Fn(&str) -> Parsed<AnyTree>,
) -> Parsed<Vec<Pattern>> {
    let by = |parse: &dyn Fn(&str) -> Parsed<AnyTree>| {
        let read = texts
            .iter()
            .enumerate()
            .map(|(k, text)| Ok((parse(text).map_err(|why| (k, why))?, *text)));
        read.collect::<Result<Vec<_>, (usize, SyntaxError)>>().map(|read| Pattern::all(&read))
    };
    let (lists, own) = (Lists::of_schemas(examples), by(parse));
    let others = lists.sorts().into_iter().map(|sort| by(&|text| lists.read(text, sort)));
    let mut readings = Vec::from_iter(others);
    // A refusal of a metavariable says only that the parser is one of programs.
    let is_at_dollar = |(k, why): &(usize, SyntaxError)| {
        why.span().is_some_and(|span| {
            texts[*k].get(span.range().start..).is_some_and(|rest| rest.starts_with('$'))
        })
    };
    if !own.as_ref().is_err_and(is_at_dollar) || readings.is_empty() {
        readings.insert(0, own);
    }
    crate::syntax::farthest(readings)
}
