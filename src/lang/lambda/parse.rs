//! From text to terms.

use super::Term;
use super::ast::Binders;
use crate::store::Name;
use crate::syntax::tokens::{Spellings, Token, Tokens};
use crate::syntax::{Parsed, Span, SyntaxError, Warning};

const SPELLINGS: &Spellings = "λ \\ 𝜆 lambda  . -> →  (  )  let  = ≡ :=  ;  in";

/// Reads a term.
///
/// `λx y. e` stands for `λx. λy. e`, and `let x = e; y = f in g` for `(λx. (λy. g) f) e`.
///
/// ```
/// let term = kleene::lambda::parse(r"let id = \x. x in id y")?;
/// assert_eq!(term.to_string(), "(λid. id y) (λx. x)");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is not a term, or is nested too deeply.
pub fn parse(text: &str) -> Result<Term, SyntaxError> {
    let mut tokens = Tokens::new(text, SPELLINGS)?;
    term(&mut tokens).and_then(|term| tokens.finish().map(|()| term)).map_err(|error| {
        // In a file that is saved in a legacy code page, λ is read as some other letter.
        let advice = "an abstraction is `λx. e` or `\\x. e`, and a file with `λ` must be Unicode";
        if tokens.at(".") { error.help(advice) } else { error }
    })
}

/// One operand or more, applied from the left.
fn term(tokens: &mut Tokens) -> Parsed<Term> {
    tokens.nested(|tokens| {
        let start = tokens.here();
        let mut term = operand(tokens)?.ok_or_else(|| tokens.unexpected("a term"))?;
        while let Some(operand) = operand(tokens)? {
            term = term.applied_to(operand).at(tokens.since(start));
        }
        Ok(term)
    })
}

fn operand(tokens: &mut Tokens) -> Parsed<Option<Term>> {
    let start = tokens.here();
    let operand = if let Token::Word(_) = tokens.peek() {
        Term::variable(name(tokens)?).at(start)
    } else if tokens.eat("(")? {
        let inner = term(tokens)?;
        tokens.close(start, ")")?;
        inner
    } else if tokens.eat("λ")? {
        abstraction(tokens, start)?
    } else if tokens.eat("let")? {
        definitions(tokens, start)?
    } else {
        return Ok(None);
    };
    Ok(Some(operand))
}

fn abstraction(tokens: &mut Tokens, start: Span) -> Parsed<Term> {
    let binder = name(tokens)?;
    let body = if let Token::Word(_) = tokens.peek() {
        tokens.nested(|tokens| abstraction(tokens, tokens.here()))?
    } else {
        tokens.expect(".")?;
        term(tokens)?
    };
    Ok(Term::abstraction(binder, body).at(tokens.since(start)))
}

fn definitions(tokens: &mut Tokens, start: Span) -> Parsed<Term> {
    let mut definitions = Vec::new();
    loop {
        let name = name(tokens)?;
        tokens.expect("=")?;
        definitions.push((name, term(tokens)?));
        let more = tokens.eat(";")?;
        if tokens.eat("in")? {
            break;
        } else if !more {
            return Err(tokens.unexpected("`;` or `in`"));
        }
    }
    let body = term(tokens)?;
    let span = tokens.since(start);
    let define = |body, (name, value)| Term::abstraction(name, body).at(span).applied_to(value);
    Ok(definitions.into_iter().rfold(body, |body, definition| define(body, definition).at(span)))
}

fn name(tokens: &mut Tokens) -> Parsed<Name> {
    let Token::Word(name) = tokens.peek().clone() else { return Err(tokens.unexpected("a name")) };
    tokens.advance()?;
    Ok(name)
}

/// The free variables of a parsed term that were likely meant as several, as in `λx. xx` and
/// `λxy. x`. Books leave those spaces out, but here a name runs to the next space or symbol.
fn warnings(term: &Term) -> Vec<Warning> {
    const MOST: usize = 5;
    let mut warnings = Vec::new();
    term.each_free(&mut Binders::default(), &mut |name, span, binders| {
        let Some(span) = span.filter(|_| warnings.len() < MOST) else { return };
        let text = name.as_str();
        let letters = || text.split_inclusive(|_| true);
        let advice = if letters().all(|letter| binders.index(letter).is_some()) {
            format!("to apply, write `{}`", letters().collect::<Vec<_>>().join(" "))
        } else if let Some(binder) = binders.spelled_with(text) {
            format!("`λ{binder}` binds one name, so put spaces between several")
        } else {
            return;
        };
        warnings.push(Warning::new(span, format!("`{name}` is a free variable: {advice}")));
    });
    warnings
}

/// [`parse`], with a warning at each free variable that was likely meant as several, as in `λx. xx`.
///
/// # Errors
/// As for [`parse`].
pub fn parse_with_warnings(text: &str) -> Result<(Term, Vec<Warning>), SyntaxError> {
    let term = parse(text)?;
    let warnings = warnings(&term);
    Ok((term, warnings))
}
