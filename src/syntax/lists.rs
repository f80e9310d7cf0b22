//! The text that every [`Form`] has without a parser or a printer: its parts, as an s-expression.

use std::fmt;

use indexmap::IndexSet;

use super::phrase::{AnyTree, Piece, Sort};
use super::{Form, Parsed, Part, Separated, Sexp, SyntaxError, sexp};
use crate::domain::deeper;
use crate::store::Name;

/// Writes a form as the list of its parts, such as `(+ x 1)`. A lone word, name or number has no
/// parentheses. It is the text that [`Language::parse`](crate::check::Language::parse) reads by default.
///
/// # Errors
/// If the formatter fails.
pub fn write_list(form: &impl Form, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write(form.clone().parts().iter().map(Part::get).collect(), f)
}

fn write(mut pieces: Vec<Piece>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if let Some(atom) = atom(&pieces) {
        return write!(f, "{atom}");
    }
    pieces.retain(|piece| !is_list(piece) || !piece.trees().is_empty());
    write!(f, "({})", Separated(&pieces, " "))
}

fn is_list(piece: &Piece) -> bool {
    matches!(piece, Piece::List(..) | Piece::Sequence(..))
}

fn atom(pieces: &[Piece]) -> Option<&Piece> {
    let [only] = pieces else { return None };
    (!is_list(only) && only.trees().is_empty()).then_some(only)
}

/// A reader of the forms that some examples have.
pub(crate) struct Lists {
    forms: Vec<(AnyTree, Vec<Piece>)>,
    /// In a schema, `$a` may stand for a tree of any sort.
    is_schema: bool,
}

impl Lists {
    pub fn of_programs(examples: &[AnyTree]) -> Self {
        let forms = examples.iter().flat_map(AnyTree::subtrees);
        Self { forms: forms.map(|form| (form.clone(), form.pieces())).collect(), is_schema: false }
    }

    pub fn of_schemas(examples: &[AnyTree]) -> Self {
        Self { is_schema: true, ..Self::of_programs(examples) }
    }

    pub fn sorts(&self) -> IndexSet<Sort> {
        self.forms.iter().map(|(form, _)| form.sort()).collect()
    }

    pub fn read(&self, text: &str, sort: Sort) -> Parsed<AnyTree> {
        self.tree(&sexp::read_one(text, "a program")?, sort)
    }

    /// A form is chosen by its words, atoms and length alone, so that no text is read twice.
    fn tree(&self, text: &Sexp, sort: Sort) -> Parsed<AnyTree> {
        let mut forms = self.forms.iter().filter(|(form, _)| form.sort() == sort);
        let fitting = forms.clone().filter_map(|(form, pieces)| {
            let items =
                if atom(pieces).is_some() { std::slice::from_ref(text) } else { text.list()? };
            Some((form, pieces, self.share(items, pieces)?))
        });
        let is_word = |piece: &&Piece| matches!(piece, Piece::Word(_));
        let keywords = |pieces: &[Piece]| pieces.iter().filter(is_word).count();
        let Some((form, pieces, shares)) = fitting.min_by_key(|one| usize::MAX - keywords(one.1))
        else {
            let is_hole = self.is_schema && text.symbol().is_some_and(|x| x.is_metavariable());
            let stand_in = forms.next().filter(|_| is_hole);
            let stand_in = stand_in.map(|(form, _)| form.labelled(text.span(), 0));
            return stand_in.ok_or_else(|| self.refusal(text, sort));
        };
        let mut pieces = pieces.clone();
        for (piece, items) in pieces.iter_mut().zip(shares) {
            let part = |item, sort| deeper(|| self.tree(item, sort));
            match piece {
                Piece::Word(_) => {}
                Piece::Int(n) => items[0].int().into_iter().for_each(|new| n.clone_from(new)),
                Piece::Variable(x) | Piece::Symbol(x) => {
                    items[0].symbol().into_iter().for_each(|new| x.clone_from(new));
                }
                Piece::Tree(tree) => *tree = part(&items[0], tree.sort())?,
                Piece::List(sort, trees) | Piece::Sequence(sort, trees) => {
                    *trees = items.iter().map(|item| part(item, *sort)).collect::<Parsed<_>>()?;
                }
            }
        }
        Ok(form.with(&pieces).labelled(text.span(), 0))
    }

    /// The items for each piece, if they fit. The first list takes all that are to spare.
    fn share<'a>(&self, mut items: &'a [Sexp], pieces: &[Piece]) -> Option<Vec<&'a [Sexp]>> {
        let mut spare =
            items.len().checked_sub(pieces.iter().filter(|one| !is_list(one)).count())?;
        let shares = pieces.iter().map(|piece| {
            let own =
                items.split_off(..if is_list(piece) { std::mem::take(&mut spare) } else { 1 })?;
            let word = own.first().and_then(Sexp::symbol).map(|name| name.as_str());
            let fits = match piece {
                Piece::Word(keyword) => word == Some(keyword),
                Piece::Int(_) => own[0].int().is_some(),
                Piece::Variable(_) | Piece::Symbol(_) => word.is_some_and(|x| self.is_name(x)),
                _ => true,
            };
            fits.then_some(own)
        });
        shares.collect::<Option<_>>().filter(|_| items.is_empty())
    }

    fn is_name(&self, word: &str) -> bool {
        let mut pieces = self.forms.iter().flat_map(|(_, pieces)| pieces);
        (!word.starts_with('$') || (self.is_schema && Name::from(word).is_metavariable()))
            && !pieces.any(|piece| matches!(piece, Piece::Word(keyword) if *keyword == word))
    }

    /// Names the forms that start with the same word, or else all those of the sort.
    fn refusal(&self, text: &Sexp, sort: Sort) -> SyntaxError {
        let head = text.list().and_then(<[Sexp]>::first).unwrap_or(text).to_string();
        let forms = self.forms.iter().filter(|(form, _)| form.sort() == sort).map(|one| &one.1);
        let is_meant =
            |pieces: &&Vec<Piece>| matches!(pieces[..], [Piece::Word(word), ..] if word == head);
        let meant: IndexSet<_> = forms.clone().filter(is_meant).map(|one| outline(one)).collect();
        if meant.is_empty() {
            let all: IndexSet<_> = forms.map(|one| outline(one)).collect();
            let advice = format!("the forms are {}", Vec::from_iter(all).join(", "));
            return text.unexpected("a phrase of the language").help(advice);
        }
        text.unexpected(Vec::from_iter(meant).join(" or "))
    }
}

/// A form as a message shows it: `(let NAME _ _)`.
fn outline(pieces: &[Piece]) -> String {
    let words = pieces.iter().map(|piece| match piece {
        Piece::Word(word) => word,
        Piece::Int(_) => "NUMBER",
        Piece::Variable(_) | Piece::Symbol(_) => "NAME",
        Piece::Tree(_) => "_",
        Piece::List(..) | Piece::Sequence(..) => "…",
    });
    let words = Vec::from_iter(words).join(" ");
    if atom(pieces).is_some() { format!("`{words}`") } else { format!("`({words})`") }
}
