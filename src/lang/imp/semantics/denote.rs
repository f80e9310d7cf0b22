//! A program's meaning on paper: the algebra whose values are the book's formulas.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::linking::Linked;
use crate::lang::imp::syntax::Phrase;
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::syntax::text::expression::Level;
use crate::lang::imp::{
    Algebra, Bound, Call, Comm, Command, Connective, ExpressionAlgebra, Notation, Quantifier,
};
use crate::store::{Int, Name, Operator, Relation};
use crate::syntax::SyntaxError;

/// A formula of more bytes than this gets a name and a line of its own.
const LONGEST_INLINE: usize = 64;

/// The same for an expression. Without it, each level of a deep one would copy all that is below.
const LONGEST_EXPRESSION: usize = 4_096;

/// The meaning of a command as the book would write it, with λ and `fix`, in text or LaTeX.
///
/// Each loop's functional and each long part is named and defined once, so the formulas are linear
/// in the size of the command. `notes/imp.md` explains the symbols.
///
/// ```
/// use kleene::imp::{self, Notation};
///
/// let countdown = imp::parse("while x > 0 do x := x - 1")?;
/// assert_eq!(
///     imp::denote(&countdown, Notation::Text)?,
///     "⟦c⟧ = fix F₁\nwhere\n  F₁ w σ = if σ x > 0 then w⊥ [σ | x: σ x − 1] else σ\n"
/// );
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the command is nested too deeply, or the book gives it no function on states: it has
/// concurrency, or choice together with input or output.
pub fn denote(command: &Command, notation: Notation) -> Result<String, SyntaxError> {
    let whole = Phrase::Comm(command);
    whole.height()?;
    let taken: BTreeSet<_> =
        whole.walk().flat_map(|(part, _)| part.names()).map(|(x, _)| x).collect();
    let [w, k] = ["w", "k"].map(|x| Name::from(x).fresh(|x| taken.contains(x)).to_string());
    let domain = Domain::of_all(command);
    let mut formulas = Formulas { notation, domain, w, k, definitions: Vec::new(), linked: None };
    let main = command.fold(&mut formulas)?.equation(notation, &notation.fill("⟦c⟧", &[]));
    Ok(notation.page(&main, &formulas.definitions))
}

/// Where a command's results lie: in the simplest domain that has all its constructs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Domain {
    /// Σ⊥ (§2.2)
    States,
    /// (Σ + Σ)⊥ (§5.1)
    Aborts,
    /// The powerdomain (§7.2)
    Sets,
    /// Ω (§5.6)
    Resumptions,
}

impl Domain {
    fn of(c: &Command) -> Self {
        match c.form() {
            Comm::Fail(_) | Comm::Catch(..) | Comm::Assert(_) | Comm::Assume(_) => Self::Aborts,
            Comm::Alternative(_) | Comm::Repetition(_) => Self::Sets,
            Comm::Write(_) | Comm::Read(_) => Self::Resumptions,
            // A `return` that is not last is a failure, which the end of the body catches.
            Comm::Procedures(all, program) => Linked::new(all, program)
                .map_or(None, |linked| linked.bodies().map(Self::of_all).max())
                .unwrap_or(Self::States),
            _ => Self::States,
        }
    }

    fn of_all(c: &Command) -> Self {
        c.commands().map(Self::of).max().unwrap_or(Self::States)
    }

    /// The templates of a normal ending, of an abort, and of a function's extension to results.
    fn templates(self) -> [&'static str; 3] {
        match self {
            Self::States => ["§", "⟨abort, §⟩", "§_⊥"],
            Self::Aborts => ["§", "⟨abort, §⟩", "§_∗"],
            Self::Sets => ["{§}", "{⟨abort, §⟩}", "§_∗"],
            Self::Resumptions => ["ι_term~§", "ι_abort~⟨§⟩", "§_∗"],
        }
    }
}

/// A formula in σ, and how tightly it binds.
struct Formula(String, Level);

impl Formula {
    /// The formula, in brackets unless it binds at least as tightly as `level`.
    fn at(self, level: Level) -> String {
        if self.1 < level { format!("({})", self.0) } else { self.0 }
    }
}

/// A function on states.
enum Denotation {
    /// λσ. the formula
    Lambda(Formula),
    /// A formula without σ.
    Closed(Formula),
}

impl Denotation {
    fn equation(self, notation: Notation, name: &str) -> String {
        match self {
            Self::Lambda(body) => notation.fill("§ ≝ λσ.~§", &[name, &body.0]),
            Self::Closed(function) => notation.fill("§ ≝ §", &[name, &function.0]),
        }
    }
}

struct Formulas {
    notation: Notation,
    domain: Domain,
    /// The bound variables for the rest of a loop and for a number, unlike any of the program's.
    w: String,
    k: String,
    definitions: Vec<String>,
    /// The procedures that the command in hand can call, and the name of their environment.
    linked: Option<(Arc<Linked>, String)>,
}

/// Applying a function binds more tightly than any operator.
const APPLICATION: Level = Level::Sign;
/// A conditional or a λ reaches as far to the right as it can.
const OPEN: Level = Level::Quantifier;

impl Formulas {
    fn formula(&self, level: Level, template: &str, parts: &[&str]) -> Formula {
        Formula(self.notation.fill(template, parts), level)
    }

    fn lambda(&self, level: Level, template: &str, parts: &[&str]) -> Denotation {
        Denotation::Lambda(self.formula(level, template, parts))
    }

    fn infix(&self, level: Level, [_, symbol]: [&str; 2], left: String, right: String) -> Formula {
        Formula(left + &self.notation.fill(&format!(" {symbol} §"), &[&right]), level)
    }

    /// The result of ending normally in `state`, which is a template.
    fn ending(&self, state: &str, parts: &[&str]) -> Formula {
        let level = if self.domain == Domain::Resumptions { APPLICATION } else { Level::Atom };
        self.formula(level, &self.domain.templates()[0].replace('§', state), parts)
    }

    fn extended(&self, function: &str) -> String {
        self.notation.fill(self.domain.templates()[2], &[function])
    }

    /// The function itself if it is short, and otherwise a name for it.
    fn short(&mut self, function: Denotation) -> Denotation {
        let (Denotation::Lambda(Formula(text, _)) | Denotation::Closed(Formula(text, _))) =
            &function;
        let room = LONGEST_INLINE * if self.notation == Notation::Latex { 3 } else { 1 };
        if text.len() <= room && !text.contains('\n') {
            return function;
        }
        let name = self.notation.indexed('f', self.definitions.len() + 1);
        self.definitions.push(function.equation(self.notation, &name));
        Denotation::Closed(Formula(name, Level::Atom))
    }

    /// The formula itself, unless it is very long: then e σ, for a new name e.
    fn named(&mut self, formula: Formula) -> Formula {
        if formula.0.len() <= LONGEST_EXPRESSION {
            return formula;
        }
        let name = self.notation.indexed('e', self.definitions.len() + 1);
        self.definitions.push(Denotation::Lambda(formula).equation(self.notation, &name));
        self.formula(APPLICATION, "§~σ", &[&name])
    }

    /// f σ
    fn applied(&mut self, function: Denotation) -> Formula {
        match self.short(function) {
            Denotation::Lambda(body) => body,
            Denotation::Closed(f) => self.formula(APPLICATION, "§~σ", &[&f.at(APPLICATION)]),
        }
    }

    /// f, as one term
    fn atom(&mut self, function: Denotation) -> String {
        match self.short(function) {
            Denotation::Lambda(body) => self.notation.fill("(λσ.~§)", &[&body.0]),
            Denotation::Closed(f) => f.at(Level::Atom),
        }
    }

    /// w⊥(f σ)
    fn again(&mut self, function: Denotation) -> Formula {
        let result = self.applied(function).at(Level::Atom);
        self.formula(APPLICATION, "§~§", &[&self.extended(&self.w), &result])
    }

    fn either(&self, b: Formula, yes: Formula, no: Formula) -> Formula {
        self.formula(OPEN, "if~§~then~§~else~§", &[&b.0, &yes.at(Level::Iff), &no.0])
    }

    /// fix F, where F w σ = `body`
    fn fix(&mut self, body: &Formula) -> Denotation {
        let name = self.notation.indexed('F', self.definitions.len() + 1);
        self.definitions.push(self.notation.fill("§~§~σ ≝ §", &[&name, &self.w, &body.0]));
        Denotation::Closed(self.formula(APPLICATION, "fix~§", &[&name]))
    }

    /// (λσ′. [σ′ | x: σ x])† (f [σ | x: value])
    fn declared(&mut self, x: &Name, value: &str, f: Denotation) -> Denotation {
        let (x, f) = (self.notation.name(x), self.atom(f));
        self.lambda(APPLICATION, "(λσ′.~[σ′ | §: σ~§])†~(§~[σ | §: §])", &[&x, &x, &f, &x, value])
    }

    /// Whether some guard holds, and the union of the results of the commands whose guards do.
    fn guarded(&mut self, arms: Vec<(Formula, Denotation)>) -> Option<[Formula; 2]> {
        let (mut guards, mut sets) = (Vec::new(), Vec::new());
        for (b, c) in arms {
            guards.push(Formula(b.0.clone(), b.1).at(Level::And));
            let (results, none) = (self.applied(c), self.formula(Level::Atom, "{}", &[]));
            sets.push(self.either(b, results, none).at(Level::Atom));
        }
        let join = |all: Vec<String>, between, unit| match all.is_empty() {
            true => self.formula(Level::Atom, unit, &[]),
            false => Formula(all.join(&self.notation.fill(between, &[])), Level::Or),
        };
        (self.domain == Domain::Sets)
            .then(|| [join(guards, " ∨ ", "false"), join(sets, " ∪ ", "{}")])
    }
}

impl ExpressionAlgebra for Formulas {
    type Int = Formula;
    type Bool = Formula;

    fn constant(&mut self, n: &Int) -> Formula {
        let (level, template) = if *n < 0 { (Level::Sum, "−§") } else { (Level::Atom, "§") };
        self.formula(level, template, &[&n.abs().to_string()])
    }

    fn variable(&mut self, x: &Name) -> Formula {
        self.formula(APPLICATION, "σ~§", &[&self.notation.name(x)])
    }

    /// In the book, unary minus binds as `+` does.
    fn negate(&mut self, e: Formula) -> Formula {
        let e = self.named(e);
        self.formula(Level::Sum, "−§", &[&e.at(APPLICATION)])
    }

    fn binary(&mut self, operator: Operator, e: Formula, f: Formula) -> Formula {
        let (e, f) = (self.named(e), self.named(f));
        let level = Level::from(operator);
        let tighter = if level == Level::Sum { Level::Product } else { APPLICATION };
        self.infix(level, operator.spellings(), e.at(level), f.at(tighter))
    }

    fn element(&mut self, array: &Name, index: Formula) -> Formula {
        let index = self.named(index);
        self.formula(APPLICATION, "σ~§~§", &[&self.notation.name(array), &index.at(Level::Atom)])
    }

    fn bound(&mut self, bound: Bound, array: &Name) -> Formula {
        let template = if bound == Bound::Lower { "lower~(σ~§)" } else { "upper~(σ~§)" };
        self.formula(APPLICATION, template, &[&self.notation.name(array)])
    }

    fn truth(&mut self, value: bool) -> Formula {
        self.formula(Level::Atom, &value.to_string(), &[])
    }

    fn compare(&mut self, relation: Relation, e: Formula, f: Formula) -> Formula {
        self.infix(Level::Comparison, relation.spellings(), e.0, f.0)
    }

    fn not(&mut self, p: Formula) -> Formula {
        let p = self.named(p);
        self.formula(Level::Not, "¬§", &[&p.at(Level::Atom)])
    }

    fn connect(&mut self, connective: Connective, p: Formula, q: Formula) -> Formula {
        let (p, q) = (self.named(p), self.named(q));
        let level = Level::from(connective);
        let associates = p.1 == level && level >= Level::Or;
        let left = if associates { p.0 } else { p.at(Level::Not) };
        self.infix(level, connective.spellings(), left, q.at(Level::Not))
    }

    fn quantify(
        &mut self,
        kind: Quantifier,
        i: &Name,
        [a, b]: [Formula; 2],
        p: Formula,
    ) -> Formula {
        let p = self.named(p);
        let template = format!("{}§ ∈ §~to~§.~(λσ.~§)~[σ | §: §]", kind.spellings()[1]);
        self.formula(OPEN, &template, &[&self.k, &a.0, &b.0, &p.0, &self.notation.name(i), &self.k])
    }
}

impl Algebra for Formulas {
    type Comm = Denotation;

    fn skip(&mut self) -> Denotation {
        Denotation::Lambda(self.ending("σ", &[]))
    }

    fn assign(&mut self, x: &Name, e: Formula) -> Denotation {
        self.assign_all(vec![(x, e)])
    }

    fn assign_all(&mut self, assignments: Vec<(&Name, Formula)>) -> Denotation {
        let change =
            |(x, e): (_, Formula)| self.notation.fill(" | §: §", &[&self.notation.name(x), &e.0]);
        let changes: String = assignments.into_iter().map(change).collect();
        Denotation::Lambda(self.ending("[σ§]", &[&changes]))
    }

    fn update(&mut self, array: &Name, i: Formula, e: Formula) -> Denotation {
        let array = self.notation.name(array);
        let inside = self.formula(Level::Comparison, "§ ∈ dom~(σ~§)", &[&i.0, &array]);
        let stored = self.ending("[σ | §: [σ~§ | §: §]]", &[&array, &array, &i.0, &e.0]);
        let bottom = if self.domain == Domain::Sets { "{⊥}" } else { "⊥" };
        Denotation::Lambda(self.either(inside, stored, self.formula(Level::Atom, bottom, &[])))
    }

    /// The last command comes first, as composition has it.
    fn sequence(&mut self, commands: Vec<Denotation>) -> Denotation {
        let mut factors: Vec<_> = commands.into_iter().map(|c| self.atom(c)).collect();
        factors.iter_mut().skip(1).for_each(|later| *later = self.extended(later));
        factors.reverse();
        let between = match factors.len() {
            0 => return self.skip(),
            1 | 2 => " ∘ ",
            _ => "⏎∘ ",
        };
        Denotation::Closed(Formula(factors.join(&self.notation.fill(between, &[])), Level::Product))
    }

    fn conditional(&mut self, b: Formula, c: Denotation, d: Denotation) -> Denotation {
        let (yes, no) = (self.applied(c), self.applied(d));
        Denotation::Lambda(self.either(b, yes, no))
    }

    fn while_do(&mut self, b: Formula, c: Denotation) -> Denotation {
        let turn = self.again(c);
        self.fix(&self.either(b, turn, self.ending("σ", &[])))
    }

    fn repeat_until(&mut self, c: Denotation, b: Formula) -> Denotation {
        let again = self.formula(APPLICATION, "§~σ", &[&self.w]);
        let test = self.either(b, self.ending("σ", &[]), again);
        let test = self.extended(&self.notation.fill("(λσ.~§)", &[&test.0]));
        let result = self.applied(c).at(Level::Atom);
        self.fix(&self.formula(APPLICATION, "§~§", &[&test, &result]))
    }

    fn newvar(&mut self, x: &Name, e: Formula, c: Denotation) -> Denotation {
        self.declared(x, &e.0, c)
    }

    fn newarray(
        &mut self,
        array: &Name,
        [a, b]: [Formula; 2],
        e: Formula,
        c: Denotation,
    ) -> Denotation {
        let filled = self.notation.fill("λ§ ∈ §~to~§.~§", &[&self.k, &a.0, &b.0, &e.0]);
        self.declared(array, &filled, c)
    }

    fn fail(&mut self, label: Option<&Name>) -> Denotation {
        let template = self.domain.templates()[1];
        match label.map(|label| self.notation.name(label)) {
            Some(label) => self.lambda(APPLICATION, &template.replace('§', "§, σ"), &[&label]),
            None => self.lambda(APPLICATION, &template.replace('§', "σ").replace("⟨σ⟩", "σ"), &[]),
        }
    }

    fn catch(&mut self, label: Option<&Name>, c: Denotation, d: Denotation) -> Denotation {
        let (result, handler) = (self.applied(c).at(Level::Atom), self.atom(d));
        match label.map(|label| self.notation.name(label)) {
            Some(label) => self.lambda(APPLICATION, "catch~§~§~§", &[&label, &handler, &result]),
            None => self.lambda(APPLICATION, "catchall~§~§", &[&handler, &result]),
        }
    }

    fn assign_array(&mut self, array: &Name, elements: Vec<Formula>) -> Option<Denotation> {
        let elements = Vec::from_iter(elements.into_iter().map(|e| e.0)).join(", ");
        Some(Denotation::Lambda(
            self.ending("[σ | §: ⟨§⟩]", &[&self.notation.name(array), &elements]),
        ))
    }

    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Result<Denotation, SyntaxError>> {
        let number = self.definitions.len() + 1;
        let [rho, phi] = ["ρ", "Φ"].map(|letter| match number {
            1 => self.notation.fill(letter, &[]),
            _ => self.notation.fill(&format!("{letter}{number}"), &[]),
        });
        self.linked = Some((linked.clone(), rho.clone()));
        if !linked.routines.is_empty() {
            self.definitions.push(self.notation.fill("§ ≝ fix~§", &[&rho, &phi]));
        }
        let declared = linked.routines.iter().try_for_each(|(name, routine)| {
            let left = self.notation.fill("§~§~§", &[&phi, &rho, &self.notation.name(name)]);
            let equation = routine.body.fold(self)?.equation(self.notation, &left);
            self.definitions.push(equation);
            Ok(())
        });
        Some(declared.and_then(|()| linked.program.fold(self)))
    }

    fn call(&mut self, call: &Call, inputs: Vec<Argument<Formula>>) -> Option<Denotation> {
        let ((linked, rho), notation) = (self.linked.as_ref()?, self.notation);
        let locals = &linked.routines.get(&call.procedure)?.locals;
        let meaning = self.formula(APPLICATION, "§~§", &[rho, &notation.name(&call.procedure)]);
        if locals.is_empty() {
            return Some(Denotation::Closed(meaning));
        }
        let changed = |state: &str, changes: String| match changes.is_empty() {
            true => notation.fill(state, &[]),
            false => notation.fill(&format!("[{state}§]"), &[&changes]),
        };
        let copied_in = locals.iter().zip(inputs).map(|((x, _), input)| match input {
            Argument::Number(e) => notation.fill(" | §: §", &[&notation.name(x), &e.0]),
            Argument::Array(a) => {
                notation.fill(" | §: σ~§", &[&notation.name(x), &notation.name(&a)])
            }
        });
        let copied_back =
            call.outputs().zip(&locals[call.arguments.len()..]).map(|((z, _), (r, _))| {
                notation.fill(" | §: σ′~§", &[&notation.name(&z), &notation.name(r)])
            });
        let [start, back] = if linked.shared.is_empty() {
            ["σ₀", "σ"]
        } else {
            ["(σ₀ ◁ σ)", "(σ ◁ σ′)"]
        };
        let (start, end) =
            (changed(start, copied_in.collect()), changed(back, copied_back.collect()));
        if self.domain == Domain::States {
            return Some(self.lambda(APPLICATION, "(λσ′.~§)_⊥~(§~§)", &[&end, &meaning.0, &start]));
        }
        let template = format!("⟨λσ′.~§, λσ′.~{back}⟩†~(§~§)");
        Some(self.lambda(APPLICATION, &template, &[&end, &meaning.0, &start]))
    }

    fn write(&mut self, e: Formula) -> Option<Denotation> {
        Some(self.lambda(APPLICATION, "ι_out~⟨§, ι_term~σ⟩", &[&e.0]))
    }

    fn read(&mut self, x: &Name) -> Option<Denotation> {
        let parts: [&str; 3] = [&self.k, &self.notation.name(x), &self.k];
        Some(self.lambda(APPLICATION, "ι_in~(λ§.~ι_term~[σ | §: §])", &parts))
    }

    fn alternative(&mut self, arms: Vec<(Formula, Denotation)>) -> Option<Denotation> {
        let ([some, results], abort) = (self.guarded(arms)?, self.fail(None));
        let abort = self.applied(abort);
        Some(Denotation::Lambda(self.either(some, results, abort)))
    }

    fn repetition(&mut self, arms: Vec<(Formula, Denotation)>) -> Option<Denotation> {
        let [some, results] = self.guarded(arms)?;
        Some(self.while_do(some, Denotation::Lambda(results)))
    }
}
