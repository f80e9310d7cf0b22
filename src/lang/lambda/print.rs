//! From terms to text, with the fewest parentheses that the book would write.

use std::fmt;

use super::Exp;

/// What is still to be written. A normal form can be millions of levels deep.
enum Piece<'a> {
    Text(&'static str),
    Term(&'a Exp),
}

impl fmt::Display for Exp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Piece::Term(self)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => f.write_str(text)?,
                Piece::Term(Self::Variable(name)) => f.write_str(name.as_str())?,
                Piece::Term(Self::Abstraction(binder, body)) => {
                    write!(f, "λ{binder}. ")?;
                    pending.push(Piece::Term(body.form()));
                }
                Piece::Term(Self::Application(operator, operand)) => {
                    let (operator, operand) = (operator.form(), operand.form());
                    let grouped = |term| [Piece::Text(")"), Piece::Term(term), Piece::Text("(")];
                    match operand {
                        Self::Variable(_) => pending.push(Piece::Term(operand)),
                        _ => pending.extend(grouped(operand)),
                    }
                    pending.push(Piece::Text(" "));
                    match operator {
                        Self::Abstraction(..) => pending.extend(grouped(operator)),
                        _ => pending.push(Piece::Term(operator)),
                    }
                }
            }
        }
        Ok(())
    }
}
