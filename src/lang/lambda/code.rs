//! A term with its variables resolved, as the machine runs it.

use std::ops::Index;

use super::ast::Binders;
use super::{Exp, Term};
use crate::domain::deeper;
use crate::store::Name;
use crate::syntax::{Span, SyntaxError};

/// The place of a subterm in the [`Code`].
pub(crate) type Address = u32;

/// The number of a name in the [`Code`].
pub(crate) type Spelling = u32;

#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    /// A variable, by its de Bruijn index.
    Bound(u32),
    Free(Spelling),
    Application(Address, Address),
    Abstraction(Spelling, Address),
}

/// The subterms of a term, each after its parts.
#[derive(Clone, Default)]
pub(crate) struct Code {
    instructions: Vec<Instruction>,
    names: Vec<(Name, Option<Span>)>,
}

impl Code {
    /// A term built in Rust can share its parts, and so be far larger than the memory it takes.
    const MOST: usize = 20_000_000;

    pub fn new(term: &Term) -> Result<Self, SyntaxError> {
        let mut code = Self::default();
        code.add(term, &mut Binders::default())?;
        Ok(code)
    }

    /// Makes this the code of the term's application to `operand`.
    pub fn apply_to(&mut self, operand: &Term) -> Result<(), SyntaxError> {
        let operator = self.root();
        let operand = self.add(operand, &mut Binders::default())?;
        self.instructions.push(Instruction::Application(operator, operand));
        Ok(())
    }

    pub fn root(&self) -> Address {
        (self.instructions.len() - 1) as Address
    }

    /// A name, and the place of the subterm that it is from.
    pub fn name(&self, spelling: Spelling) -> &(Name, Option<Span>) {
        &self.names[spelling as usize]
    }

    /// The bytes of the longest name.
    pub fn longest_name(&self) -> u64 {
        self.names.iter().map(|(name, _)| name.as_str().len() as u64).max().unwrap_or(0)
    }

    fn add<'a>(&mut self, term: &'a Term, scope: &mut Binders<'a>) -> Result<Address, SyntaxError> {
        if self.instructions.len() >= Self::MOST {
            return Err(SyntaxError::invalid(None, "a term may have at most 20,000,000 parts"));
        }
        let instruction = match term.form() {
            Exp::Variable(name) => match scope.index(name.as_str()) {
                Some(index) => Instruction::Bound(index as u32),
                None => Instruction::Free(self.spell(name, term)),
            },
            Exp::Application(operator, operand) => {
                let operator = deeper(|| self.add(operator, scope))?;
                Instruction::Application(operator, deeper(|| self.add(operand, scope))?)
            }
            Exp::Abstraction(binder, body) => {
                let body = scope.under(binder, |scope| deeper(|| self.add(body, scope)))?;
                Instruction::Abstraction(self.spell(binder, term), body)
            }
        };
        self.instructions.push(instruction);
        Ok(self.root())
    }

    fn spell(&mut self, name: &Name, term: &Term) -> Spelling {
        self.names.push((name.clone(), term.span()));
        (self.names.len() - 1) as Spelling
    }
}

impl Index<Address> for Code {
    type Output = Instruction;

    #[inline]
    fn index(&self, address: Address) -> &Instruction {
        &self.instructions[address as usize]
    }
}
