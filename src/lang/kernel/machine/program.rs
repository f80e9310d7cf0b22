//! A whole program, as the machine runs it.

use std::sync::Arc;

use super::denotation::{Category, Code};
use super::environment::{Resolution, Scopes};
use super::flow::never_ends;
use super::fold::Fold;
use super::heap::NOTHING;
use super::meaning::Semantics;
use super::run::Machine;
use crate::lang::kernel::Term;
use crate::lang::kernel::analysis::Analysis;
use crate::lang::kernel::observe::operands;
use crate::lang::kernel::options::Rules;
use crate::lang::kernel::program::{Interface, OnPort};
use crate::store::Name;

/// ⟦program x₁ … xₙ. e⟧ ⟨v₁, …, vₙ⟩ = ⟦e⟧[x₁ : v₁ | … | xₙ : vₙ] (λv. v)
pub(in crate::lang::kernel) fn denote(
    formals: &[Name],
    body: &Term,
    rules @ Rules { language, passing, scope }: Rules,
    analysis: &Analysis,
    interface: Interface,
) -> OnPort {
    let resolution = if rules.is_late() { Resolution::Late } else { Resolution::Early };
    let (mut code, has_refun) = (Code::new(language, passing), analysis.has_refun);
    code.never_ends = resolution == Resolution::Early && never_ends(body);
    let foreign = code.foreign();
    code.procedures.push(foreign);
    let semantics =
        Semantics { code, scope, resolution, has_refun, is_builtin: false, span: None, sites: 0 };
    let scopes = Scopes::new(resolution, analysis.located(passing));
    let mut fold = Fold { semantics, scopes, analysis, nested: 0 };
    let (formals, body) = fold.within(&Vec::from_iter(formals), |fold| fold.denote(body));
    for applier in
        (0..=operands::RETURNING).filter(|_| interface.is_higher_order).map(operands::applier)
    {
        if let Category::Procedure(entry) = fold.denote(&applier).category {
            fold.semantics.code.appliers.push(entry);
        }
    }
    let code = Arc::new(Code { names: fold.scopes.names, ..fold.semantics.code });
    Arc::new(move |input, port, meter| {
        interface.run(Machine::new(&code, port, meter), input, |m, mut words| {
            let env = formals.bind(m, NOTHING, &mut words);
            m.complete(|m| body.run(m, env, NOTHING))
        })
    })
}
