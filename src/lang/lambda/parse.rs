//! From text to terms.

use super::Term;
use super::definitions::{Definition, around};
use super::warnings::Notes;
use crate::store::Name;
use crate::syntax::tokens::{Spellings, Token, Tokens, is_in_word};
use crate::syntax::{Parsed, Span, SyntaxError, Warning};

const SPELLINGS: &Spellings = "λ \\ 𝜆 lambda  . -> → =>  (  )  let  = ≡ :=  ;  in";

/// Reads a term, which may follow some definitions.
///
/// `λx y. e` stands for `λx. λy. e`, and `let x = e; y = f in g` for `(λx. (λy. g) f) e`. So do the
/// lines `x = e`, `y = f` and `g`, but there a definition that mentions itself is recursive.
///
/// ```
/// let term = kleene::lambda::parse(r"let id = \x. x in id y")?;
/// assert_eq!(term.to_string(), "(λid. id y) (λx. x)");
/// assert_eq!(kleene::lambda::parse("id = λx. x \nid y")?, term);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is not a term, or is nested too deeply.
pub fn parse(text: &str) -> Result<Term, SyntaxError> {
    read(text).map(|(term, _)| term)
}

/// [`parse`], with a warning wherever the text likely does not say what was meant, as in `λx. xx`.
///
/// # Errors
/// As for [`parse`].
pub fn parse_with_warnings(text: &str) -> Result<(Term, Vec<Warning>), SyntaxError> {
    let (term, notes) = read(text)?;
    let warnings = notes.warnings(&term);
    Ok((term, warnings))
}

/// Reads the text as one term, or else as a file. If it is neither, the error that is later counts.
fn read(text: &str) -> Parsed<(Term, Notes)> {
    let attempt = |lines, whole: fn(&mut Parser) -> Parsed<Term>| {
        let tokens = Tokens::with_names(text, SPELLINGS, long_name).map_err(|error| (0, error))?;
        let mut parser = Parser { tokens, lines, notes: Notes::default() };
        match whole(&mut parser) {
            Ok(term) => Ok((term, parser.notes)),
            Err(error) => Err((parser.tokens.here().range().start, parser.explained(error))),
        }
    };
    let alone = |p: &mut Parser| p.term().and_then(|term| p.tokens.finish().map(|()| term));
    attempt(Lines::Continue, alone).or_else(|first| {
        let second = attempt(Lines::Separate, |parser| parser.file());
        second.map_err(|second| if second.0 > first.0 { second.1 } else { first.1 })
    })
}

/// The length of the name that a text starts with, if it has more than letters and digits in it, as
/// `+`, `<=` and `is-zero?` have.
fn long_name(text: &str) -> Option<usize> {
    let is_sign = |c: char| "+-*/%^&|!?<>~".contains(c);
    let comparisons = ["==", "<=", ">=", "!=", "/=", "=?"];
    let start =
        comparisons.iter().find(|sign| text.starts_with(**sign)).map_or(0, |sign| sign.len());
    let ends = |&(at, c): &(usize, char)| {
        !(is_sign(c) || is_in_word(c))
            || ["->", "--", "//", "/*"].iter().any(|symbol| text[at..].starts_with(symbol))
    };
    let end = text.char_indices().skip(start).find(ends).map_or(text.len(), |(at, _)| at);
    (start > 0 || text[..end].contains(is_sign)).then_some(end)
}

/// What an operand in the first column does.
#[derive(Clone, Copy, PartialEq)]
enum Lines {
    /// It goes on with the term, which is suspect.
    Continue,
    /// It starts the next item of a file.
    Separate,
    /// It goes on with a term in parentheses.
    Enclosed,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    lines: Lines,
    notes: Notes,
}

impl<'a> AsMut<Tokens<'a>> for Parser<'a> {
    fn as_mut(&mut self) -> &mut Tokens<'a> {
        &mut self.tokens
    }
}

impl Parser<'_> {
    /// Definitions, and then a term or none.
    fn file(&mut self) -> Parsed<Term> {
        let (mut definitions, mut body) = (Vec::new(), None);
        while body.is_none() && *self.tokens.peek() != Token::End {
            // A `let` that comes to an `in` starts the term.
            let before = self.tokens.clone();
            let is_let = self.tokens.eat("let")?;
            let mut group = Vec::new();
            while (is_let && group.is_empty()) || self.at_definition()? {
                let has_keyword = is_let && group.is_empty() || self.eat_def()?;
                group.push(self.definition(has_keyword)?);
                while self.tokens.eat(";")? {}
            }
            if is_let && self.tokens.eat("in")? {
                self.lines = Lines::Continue;
                let inner = self.term()?;
                body = Some(bind(group, inner, self.tokens.since(before.here())));
            } else if group.is_empty() {
                body = Some(self.term()?);
            } else {
                definitions.append(&mut group);
            }
        }
        while self.tokens.eat(";")? {}
        if matches!(self.tokens.peek(), Token::Word(_) | Token::Symbol("(" | "λ" | "let")) {
            let advice = "a file has its definitions first, and then one term; \
                indent a line that goes on with the one before";
            return Err(self.tokens.unexpected(SyntaxError::END).help(advice));
        }
        self.tokens.finish()?;
        let main = definitions.iter().rfind(|definition| definition.name.as_str() == "main");
        let named = main.or(definitions.last()).map(|d| Term::variable(&d.name).at(d.span));
        around(definitions, body.or(named).ok_or_else(|| self.tokens.unexpected("a term"))?)
    }

    /// Whether `name =` comes next, or `def`, some names and `=`.
    fn at_definition(&self) -> Parsed<bool> {
        let (mut ahead, mut names) = (self.tokens.clone(), 0);
        let is_def = matches!(ahead.peek(), Token::Word(word) if word.as_str() == "def");
        while matches!(ahead.peek(), Token::Word(_)) && (names == 0 || is_def) {
            ahead.advance()?;
            names += 1;
        }
        Ok(names > 0 && ahead.at("="))
    }

    fn eat_def(&mut self) -> Parsed<bool> {
        let mut ahead = self.tokens.clone();
        ahead.advance()?;
        let is_keyword = !ahead.at("=");
        if is_keyword {
            self.tokens = ahead;
        }
        Ok(is_keyword)
    }

    /// `name = term`, which after a keyword may have parameters.
    fn definition(&mut self, has_keyword: bool) -> Parsed<Definition> {
        let (span, name) = (self.tokens.here(), self.name()?);
        let term = if has_keyword && let Token::Word(_) = self.tokens.peek() {
            self.abstraction(self.tokens.here(), "=")?
        } else {
            self.tokens.expect("=")?;
            self.term()?
        };
        self.notes.definitions.entry(name.clone()).or_insert(self.tokens.since(span));
        Ok(Definition { name, span, term })
    }

    /// One operand or more, applied from the left.
    fn term(&mut self) -> Parsed<Term> {
        Tokens::nested_in(self, |p| {
            let start = p.tokens.here();
            let mut term = p.operand()?.ok_or_else(|| p.tokens.unexpected("a term"))?;
            loop {
                let next = p.tokens.here();
                let starts_line = next.column() == 1 && p.lines != Lines::Enclosed;
                if starts_line && p.lines == Lines::Separate {
                    return Ok(term);
                }
                let Some(operand) = p.operand()? else { return Ok(term) };
                p.notes.run_on.extend(starts_line.then_some(next));
                term = term.applied_to(operand).at(p.tokens.since(start));
            }
        })
    }

    fn operand(&mut self) -> Parsed<Option<Term>> {
        let start = self.tokens.here();
        let operand = if let Token::Word(_) = self.tokens.peek() {
            Term::variable(self.name()?).at(start)
        } else if self.tokens.eat("(")? {
            let outside = std::mem::replace(&mut self.lines, Lines::Enclosed);
            let inner = self.term()?;
            self.tokens.close(start, ")")?;
            self.lines = outside;
            inner
        } else if self.tokens.eat("λ")? {
            self.abstraction(start, ".")?
        } else if self.tokens.eat("let")? {
            self.local(start)?
        } else {
            return Ok(None);
        };
        Ok(Some(operand))
    }

    /// Binders, the symbol that ends them, and a body.
    fn abstraction(&mut self, start: Span, end: &str) -> Parsed<Term> {
        let (binder, next) = (self.name()?, self.tokens.here());
        let body = if matches!(self.tokens.peek(), Token::Word(_))
            || (end == "." && self.tokens.eat("λ")?)
        {
            Tokens::nested_in(self, |p| p.abstraction(next, end))?
        } else {
            self.tokens.expect(end)?;
            self.term()?
        };
        Ok(Term::abstraction(binder, body).at(self.tokens.since(start)))
    }

    /// What follows `let` in a term.
    fn local(&mut self, start: Span) -> Parsed<Term> {
        let mut definitions = Vec::new();
        loop {
            definitions.push(self.definition(true)?);
            let more = self.tokens.eat(";")?;
            if self.tokens.eat("in")? {
                return Ok(bind(definitions, self.term()?, self.tokens.since(start)));
            } else if !more {
                return Err(self.tokens.unexpected("`;` or `in`"));
            }
        }
    }

    fn name(&mut self) -> Parsed<Name> {
        let Token::Word(name) = self.tokens.peek().clone() else {
            return Err(self.tokens.unexpected("a name"));
        };
        self.tokens.advance()?;
        Ok(name)
    }

    /// An error, with the likely cause of the symbol at which it is.
    fn explained(&self, error: SyntaxError) -> SyntaxError {
        match self.tokens.peek() {
            _ if error.advice().is_some() || error.span() != Some(self.tokens.here()) => error,
            // In a file that is saved in a legacy code page, λ is read as some other letter.
            Token::Symbol(".") => error
                .help("an abstraction is `λx. e` or `\\x. e`, and a file with `λ` must be Unicode"),
            Token::Symbol("=") => error.help(
                "a definition is `name = term`, in the first column or after `;`, \
                and outside all parentheses",
            ),
            _ => error,
        }
    }
}

/// let x₁ = e₁; … in e = (λx₁. …) e₁
fn bind(definitions: Vec<Definition>, body: Term, span: Span) -> Term {
    definitions.into_iter().rfold(body, |body, definition| definition.over(body, span))
}
