//! The primitives and the standard identifiers (Turbak and Gifford §6.2.3, §8.2.1 and §9.3).

use std::sync::LazyLock;

use indexmap::IndexMap;

use super::keywords::Family;
use super::{Dialect, Expression, parse_as};
use crate::lang::kernel::{Kind, Operation, Primitive};
use crate::store::{Operator, Relation};

/// What a standard identifier stands for.
pub(super) enum Standard {
    /// A primitive, curried. `primop` knows it too.
    Primitive(Primitive),
    /// A primitive under a name that `primop` does not know.
    Synonym(Primitive),
    /// `pair`, curried.
    Cons,
    /// An expression of the library.
    Defined(Expression),
}

/// Reads an expression of the library. There `let` is by value, and `(primop atom=? a b)` compares
/// what is not a pair.
pub(super) fn source(text: &str) -> Expression {
    match parse_as(Dialect::FlBang, text) {
        Ok(program) => program.body,
        Err(error) => unreachable!("the library parses, but {error}"),
    }
}

const EQUAL: &str = "
    (rec equal? (lambda (a b)
      (let ((a a) (b b))
        (if (scand (pair? a) (pair? b))
            (if (equal? (fst a) (fst b)) (equal? (snd a) (snd b)) #f)
            (primop atom=? a b)))))";

const CWCC: &str = "(lambda (receiver) (label here (receiver (lambda (value) (jump here value)))))";

type Table = IndexMap<&'static str, (Family, Standard)>;

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::new();
    let mut add = |family, name, standard| _ = table.insert(name, (family, standard));
    let mut pure = |name, operation: Operation| {
        add(Family::Functional, name, Standard::Primitive(operation.named(name)));
    };
    for (name, kind) in [
        ("unit?", Kind::Unit),
        ("boolean?", Kind::Boolean),
        ("integer?", Kind::Integer),
        ("symbol?", Kind::Symbol),
        ("procedure?", Kind::Procedure),
        ("pair?", Kind::Tuple),
    ] {
        pure(name, Operation::Is(kind));
    }
    pure("not?", Operation::Not);
    pure("and?", Operation::Connective(|a, b| a && b));
    pure("or?", Operation::Connective(|a, b| a || b));
    pure("bool=?", Operation::Connective(|a, b| a == b));
    for operator in Operator::ALL {
        pure(operator.spellings()[0], Operation::Arithmetic(operator));
    }
    for (name, relation) in RELATIONS {
        pure(name, Operation::Relation(relation));
    }
    pure("sym=?", Operation::Same(Kind::Symbol));
    pure("fst", Operation::Component(0));
    pure("snd", Operation::Component(1));

    add(Family::Functional, "cons", Standard::Cons);
    add(Family::Functional, "car", Standard::Synonym(Operation::Component(0).named("car")));
    add(Family::Functional, "cdr", Standard::Synonym(Operation::Component(1).named("cdr")));
    add(Family::Functional, "null?", Standard::Synonym(Operation::Is(Kind::Unit).named("null?")));
    for (family, name, text) in [
        (Family::Common, "unit", "#u"),
        (Family::Common, "true", "#t"),
        (Family::Common, "false", "#f"),
        (Family::Functional, "nil", "#u"),
        (Family::Functional, "null", "(lambda () #u)"),
        (Family::Functional, "equal?", EQUAL),
        (Family::Control, "cwcc", CWCC),
        (Family::Control, "call-with-current-continuation", CWCC),
    ] {
        add(family, name, Standard::Defined(source(text)));
    }

    let mut stateful = |name, operation: Operation| {
        add(Family::Cells, name, Standard::Primitive(operation.named(name)));
    };
    stateful("cell?", Operation::Is(Kind::Cell));
    stateful("cell=?", Operation::Same(Kind::Cell));
    for (fetch, update) in [("cell-ref", "cell-set!"), ("^", ":=")] {
        stateful(fetch, Operation::Fetch);
        stateful(update, Operation::Set);
    }

    for (published, draft) in PUBLISHED {
        let entry = match &table[draft] {
            (family, Standard::Primitive(p)) => {
                (*family, Standard::Primitive(p.renamed(published)))
            }
            (family, _) => (*family, Standard::Defined(source(CWCC))),
        };
        table.insert(published, entry);
    }
    table
});

/// The names that the published book has for some of the draft's, and Scheme's for `cwcc`.
const PUBLISHED: [(&str, &str); 9] = [
    ("%", "rem"),
    ("not", "not?"),
    ("and", "and?"),
    ("or", "or?"),
    ("int?", "integer?"),
    ("bool?", "boolean?"),
    ("sym?", "symbol?"),
    ("proc?", "procedure?"),
    ("call/cc", "cwcc"),
];

/// Whether a standard identifier hides a program's parameter of that name. Only the draft's do.
pub(super) fn hides_formal(name: &str, dialect: Dialect) -> bool {
    standard(name, dialect).is_some() && PUBLISHED.iter().all(|(published, _)| *published != name)
}

/// Whether `primop` knows a name in a dialect.
pub(super) fn is_primitive(name: &str, dialect: Dialect) -> bool {
    matches!(standard(name, dialect), Some(Standard::Primitive(_)))
}

pub(super) const RELATIONS: [(&str, Relation); 7] = [
    ("=", Relation::Equal),
    ("!=", Relation::NotEqual),
    ("/=", Relation::NotEqual),
    ("<", Relation::Less),
    ("<=", Relation::AtMost),
    (">", Relation::Greater),
    (">=", Relation::AtLeast),
];

/// What a name stands for in a dialect, if it is standard there.
pub(super) fn standard(name: &str, dialect: Dialect) -> Option<&'static Standard> {
    TABLE.get(name).filter(|(family, _)| family.is_in(dialect)).map(|(_, standard)| standard)
}

/// The names that `primop` knows in a dialect.
pub(super) fn primitives(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    TABLE.keys().copied().filter(move |name| is_primitive(name, dialect))
}

/// Every name that is standard in some dialect.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    TABLE.keys().copied()
}
