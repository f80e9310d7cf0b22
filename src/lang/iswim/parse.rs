//! From text to expressions.

use super::notation::{Level, SPELLINGS};
use super::{Binary, Exp, Expression, Keyword, Pat, Pattern, Unary};
use crate::store::{Int, Name, ParseIntError};
use crate::syntax::tokens::{Token, Tokens};
use crate::syntax::{Problem, Span, SyntaxError, Warning};

type Parsed<T = Expression> = Result<T, SyntaxError>;

/// Reads a program, in the book's symbols or in ASCII.
///
/// ```
/// let swap = kleene::iswim::parse(r"\<|x, y|>. <|y, 2 * x|>")?;
/// assert_eq!(swap.to_string(), "λ⟨x, y⟩. ⟨y, 2 × x⟩");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is not an expression, could be read in two ways, or is nested too deeply.
pub fn parse(text: &str) -> Result<Expression, SyntaxError> {
    let mut tokens = Tokens::new(text, SPELLINGS)?;
    let program = expression(&mut tokens, Level::Sequence)?;
    tokens.finish()?;
    Ok(program)
}

/// The longest expression whose operations all bind at least as tightly as `level`.
fn expression(tokens: &mut Tokens, level: Level) -> Parsed {
    tokens.nested(|tokens| operations(tokens, level))
}

/// [`expression`], for an operand, which is no deeper in the text than its operation.
fn operations(tokens: &mut Tokens, level: Level) -> Parsed {
    let start = tokens.here();
    let mut left = prefixed(tokens, level)?;
    while let Some(operation) = infix(tokens).filter(|next| next.levels()[1] >= level) {
        tokens.advance()?;
        let right = match operation {
            Binary::Sequence if ends_a_sequence(tokens) => break,
            Binary::Cons => rest_of_list(tokens)?,
            Binary::Assign => expression(tokens, Level::Assignment)?,
            _ => operations(tokens, operation.levels()[2])?,
        };
        left = Expression::new(Exp::Binary(operation, left, right)).at(tokens.since(start));
        let is_relation = |operation: Binary| operation.levels()[1] == Level::Relation;
        if is_relation(operation) && infix(tokens).is_some_and(is_relation) {
            let error = SyntaxError::invalid(tokens.here(), "relations do not chain");
            return Err(error.help("write `a < b and b < c`"));
        }
    }
    Ok(left)
}

fn infix(tokens: &Tokens) -> Option<Binary> {
    if let Token::Symbol(symbol) = tokens.peek() { Binary::infix(symbol) } else { None }
}

fn ends_a_sequence(tokens: &Tokens) -> bool {
    matches!(tokens.peek(), Token::End | Token::Symbol(")" | "in" | "else"))
}

/// What follows a `::`. A list may have any length, so this is a loop.
fn rest_of_list(tokens: &mut Tokens) -> Parsed {
    let mut elements = Vec::new();
    let last = loop {
        let (start, element) = (tokens.here(), operations(tokens, Level::Iff)?);
        if !tokens.eat("::")? {
            break element;
        }
        elements.push((start, element));
    };
    Ok(elements.into_iter().rfold(last, |tail, (start, head)| {
        Expression::new(Exp::Binary(Binary::Cons, head, tail)).at(tokens.since(start))
    }))
}

/// An application, perhaps after `−`, `¬` or `!`. After a tighter operator, these bind as it does.
fn prefixed(tokens: &mut Tokens, level: Level) -> Parsed {
    let start = tokens.here();
    let prefixes = [Unary::Negate, Unary::Not, Unary::Write];
    let Some(prefix) = prefixes.into_iter().find(|prefix| tokens.at(prefix.symbol())) else {
        return application(tokens);
    };
    if prefix == Unary::Write && level > Level::Assignment {
        let error = SyntaxError::invalid(start, "`!` writes, and needs parentheses here");
        return Err(error.help("negation is `not`, and the value of a reference is `val`"));
    }
    tokens.advance()?;
    let operand = expression(tokens, prefix.notation().2.max(level))?;
    Ok(Expression::new(Exp::Unary(prefix, operand)).at(tokens.since(start)))
}

fn application(tokens: &mut Tokens) -> Parsed {
    let start = tokens.here();
    let mut operator = required_operand(tokens)?;
    while let Some(operand) = operand(tokens)? {
        let form = Exp::Binary(Binary::Apply, operator, operand);
        operator = Expression::new(form).at(tokens.since(start));
    }
    Ok(operator)
}

fn required_operand(tokens: &mut Tokens) -> Parsed {
    operand(tokens)?.ok_or_else(|| {
        let error = tokens.unexpected("an expression");
        if tokens.at("<") || tokens.at(">") { error.help("a tuple is `<|a, b|>`") } else { error }
    })
}

/// What can stand in an application, with the fields that are selected from it.
fn operand(tokens: &mut Tokens) -> Parsed<Option<Expression>> {
    let start = tokens.here();
    let mut operand = match tokens.peek().clone() {
        Token::End => return Ok(None),
        Token::Word(word) if is_number(&word) => {
            let number = number(tokens)?;
            if tokens.at(".") {
                return Err(SyntaxError::invalid(start.to(tokens.here()), "numbers are integers"));
            }
            Expression::new(Exp::Integer(number)).at(start)
        }
        Token::Word(_) => Expression::new(Exp::Variable(name(tokens)?)).at(start),
        Token::Symbol("(") => {
            tokens.advance()?;
            let inner = expression(tokens, Level::Sequence)?;
            tokens.close(start, ")")?;
            inner
        }
        Token::Symbol(symbol) => {
            let form = if let Some(rest) = introduced_by(symbol) {
                tokens.advance()?;
                rest(tokens)?
            } else if let Some(&(word, _)) = Keyword::WORDS.iter().find(|row| row.1 == symbol) {
                tokens.advance()?;
                Exp::Keyword(word)
            } else {
                return Ok(None);
            };
            Expression::new(form).at(tokens.since(start))
        }
    };
    while tokens.eat(".")? {
        let form = Exp::Unary(Unary::Field(tag(tokens)?), operand);
        operand = Expression::new(form).at(tokens.since(start));
    }
    Ok(Some(operand))
}

/// How the rest of the form that starts with `symbol` is read, if there is such a form.
fn introduced_by(symbol: &str) -> Option<fn(&mut Tokens) -> Parsed<Exp>> {
    fn unary(operation: Unary, tokens: &mut Tokens) -> Parsed<Exp> {
        Ok(Exp::Unary(operation, tokens.nested(required_operand)?))
    }
    Some(match symbol {
        "⟨" => |t| Ok(Exp::Tuple(listed(t, "⟩", whole)?)),
        "λ" => abstraction,
        "@" => |t| unary(Unary::Tag(tag(t)?), t),
        "callcc" => |t| unary(Unary::Callcc, t),
        "mkref" => |t| unary(Unary::MkRef, t),
        "val" => |t| unary(Unary::Val, t),
        "raise" => |t| unary(Unary::Raise, t),
        "throw" => |t| {
            Ok(Exp::Binary(Binary::Throw, t.nested(required_operand)?, t.nested(required_operand)?))
        },
        "rec" => |t| Ok(Exp::Unary(Unary::Rec, body(t)?)),
        "if" => |t| Ok(Exp::If(before("then", t)?, before("else", t)?, body(t)?)),
        "while" => |t| Ok(Exp::While(before("do", t)?, body(t)?)),
        "let" => |t| Ok(Exp::Let(definitions(t)?, body(t)?)),
        "letrec" => |t| Ok(Exp::Letrec(definitions(t)?, body(t)?)),
        "newvar" => |t| Ok(Exp::NewVar(name_before(":=", t)?, before("in", t)?, body(t)?)),
        "handle" => |t| Ok(Exp::Handle(name_before("with", t)?, before("in", t)?, body(t)?)),
        "sumcase" => |t| Ok(Exp::Sumcase(before("of", t)?, branches(t)?.0)),
        "listcase" => |t| {
            let (list, (branches, span)) = (before("of", t)?, branches(t)?);
            let rule = "`listcase` has two branches: one for `nil`, and a function for `::`";
            let [empty, other] =
                branches.try_into().map_err(|_| SyntaxError::invalid(span, rule))?;
            Ok(Exp::Listcase(list, empty, other))
        },
        _ => return None,
    })
}

fn whole(tokens: &mut Tokens) -> Parsed {
    expression(tokens, Level::Sequence)
}

/// The last part of a form, which runs to the next stopping symbol.
fn body(tokens: &mut Tokens) -> Parsed {
    expression(tokens, Level::Assignment)
}

fn before(closer: &str, tokens: &mut Tokens) -> Parsed {
    let inner = whole(tokens)?;
    tokens.expect(closer)?;
    Ok(inner)
}

/// The items between the bracket that was just read and its `closer`.
fn listed<T>(
    tokens: &mut Tokens,
    closer: &str,
    item: fn(&mut Tokens) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let (opened, mut items) = (tokens.last(), Vec::new());
    if !tokens.at(closer) {
        items.push(item(tokens)?);
        while tokens.eat(",")? {
            items.push(item(tokens)?);
        }
    }
    tokens.close(opened, closer)?;
    Ok(items)
}

fn branches(tokens: &mut Tokens) -> Parsed<(Vec<Expression>, Span)> {
    let start = tokens.here();
    tokens.expect("(")?;
    Ok((listed(tokens, ")", whole)?, tokens.since(start)))
}

/// `λp q. e` stands for `λp. λq. e`.
fn abstraction(tokens: &mut Tokens) -> Parsed<Exp> {
    let parameter = pattern(tokens)?;
    if let Token::Word(_) | Token::Symbol("⟨") = tokens.peek() {
        let start = tokens.here();
        let inner = Expression::new(tokens.nested(abstraction)?).at(tokens.since(start));
        return Ok(Exp::Abstraction(parameter, inner));
    }
    if !tokens.eat("→")? {
        tokens.expect(".")?;
    }
    Ok(Exp::Abstraction(parameter, body(tokens)?))
}

/// `p ≡ e, … in`
fn definitions(tokens: &mut Tokens) -> Parsed<Vec<(Pattern, Expression)>> {
    let mut definitions = Vec::new();
    loop {
        let defined = pattern(tokens)?;
        let is_plain = tokens.eat("=")?;
        if !is_plain && !tokens.eat("≡")? {
            return Err(tokens.unexpected("`≡` or `=`").help("a function is `f = \\x. …`"));
        }
        let (start, value) = (tokens.here(), whole(tokens)?);
        if is_plain && let Some(span) = possible_definition(&value, start) {
            let (first, second) = ("another definition".into(), "a comparison".into());
            let error = SyntaxError::new(span, Problem::Ambiguous { first, second });
            return Err(error.help("put `,` between definitions, or the sequence in parentheses"));
        }
        definitions.push((defined, value));
        if tokens.eat("in")? {
            return Ok(definitions);
        } else if !tokens.eat(",")? {
            return Err(tokens.unexpected("`,` or `in`"));
        }
    }
}

/// The place of `y = 2` in `let x = 1; y = 2 in …`, where the sequence has no parentheses.
fn possible_definition(value: &Expression, start: Span) -> Option<Span> {
    let Exp::Binary(Binary::Sequence, _, last) = value.form() else { return None };
    let Exp::Binary(operation, left, _) = last.form() else { return None };
    let is_definable = matches!(left.form(), Exp::Variable(_) | Exp::Tuple(_));
    let is_bare = value.span()?.range().start == start.range().start;
    last.span().filter(|_| operation.symbol() == "=" && is_definable && is_bare)
}

fn pattern(tokens: &mut Tokens) -> Parsed<Pattern> {
    let start = tokens.here();
    let form = if tokens.eat("⟨")? {
        Pat::Tuple(tokens.nested(|tokens| listed(tokens, "⟩", pattern))?)
    } else {
        Pat::Variable(name(tokens)?)
    };
    Ok(Pattern::new(form).at(tokens.since(start)))
}

fn is_number(word: &Name) -> bool {
    word.as_str().starts_with(char::is_numeric)
}

fn name(tokens: &mut Tokens) -> Parsed<Name> {
    match tokens.peek().clone() {
        Token::Word(word) if !is_number(&word) => tokens.advance().map(|()| word),
        Token::Symbol(word) if word.starts_with(|c: char| c.is_ascii_alphabetic()) => {
            Err(tokens.unexpected("a name").help("this word is reserved"))
        }
        _ => Err(tokens.unexpected("a name")),
    }
}

fn name_before(symbol: &str, tokens: &mut Tokens) -> Parsed<Name> {
    let name = name(tokens)?;
    tokens.expect(symbol)?;
    Ok(name)
}

fn number(tokens: &mut Tokens) -> Parsed<Int> {
    let Token::Word(word) = tokens.peek() else { return Err(tokens.unexpected("a number")) };
    match word.as_str().parse() {
        Ok(number) => tokens.advance().map(|()| number),
        Err(ParseIntError::Malformed(_)) => Err(tokens.unexpected("a number")),
        Err(error) => Err(SyntaxError::invalid(tokens.here(), error.to_string())),
    }
}

fn tag(tokens: &mut Tokens) -> Parsed<usize> {
    let tag = number(tokens)?.to_usize().filter(|&tag| u32::try_from(tag).is_ok());
    tag.ok_or_else(|| SyntaxError::invalid(tokens.last(), "a tag must be below 2³²"))
}

/// [`parse`], with a warning wherever a `;` ends a body that seems meant to go on.
///
/// # Errors
/// As for [`parse`].
pub fn parse_with_warnings(text: &str) -> Result<(Expression, Vec<Warning>), SyntaxError> {
    let program = parse(text)?;
    let warnings = super::scope::warnings(&program);
    Ok((program, warnings))
}
