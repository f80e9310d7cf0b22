//! The textbook meaning, of Reynolds' sections 10.3 to 10.5: an abstraction denotes a closure, and
//! an application applies it. Nothing is shared, and ⊥ is never proved.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Strategy;
use super::code::{Address, Code, Instruction};
use super::graph::{Graph, Node, NodeId, Reach};
use super::machine::Stop;
use crate::domain::{Account, Counted, Limit, List, Meter, deeper};

/// η, by de Bruijn index.
type Environment = List<Value>;
type Function = dyn Fn(Value, &mut Run) -> Result<Value, Stop> + Send + Sync;

#[derive(Clone)]
enum Value {
    /// ψ f, with the abstraction and the environment that it came from, to print it by.
    Function(Counted<Function>, Address, Environment),
    /// ⟦e⟧η, before it is needed.
    Delayed(Address, Environment),
    /// A variable that stands for itself, and such a value applied to an operand.
    Variable(Node),
    Stuck(Counted<[Value; 2]>),
}

impl Run<'_> {
    /// ⟦e⟧η
    fn denote(&mut self, e: Address, env: &Environment) -> Result<Value, Stop> {
        self.level(|run| match run.code[e] {
            // ⟦v⟧η = η v
            Instruction::Bound(_) | Instruction::Free(_) => run.force(run.delay(e, env)),
            // ⟦λv. e⟧η = ψ (λx. ⟦e⟧[η | v : x])
            Instruction::Abstraction(_, body) => {
                let outer = env.clone();
                let f = move |x, run: &mut Run| run.denote(body, &outer.with(x));
                Ok(Value::Function(Counted::new(Arc::new(f)), e, env.clone()))
            }
            // ⟦e₀ e₁⟧η = φ (⟦e₀⟧η) (⟦e₁⟧η), which is strict in ⟦e₁⟧η if evaluation is eager
            Instruction::Application(operator, operand) => {
                let (f, x) = (run.denote(operator, env)?, run.delay(operand, env));
                let x = if run.strategy == Strategy::Eager { run.force(x)? } else { x };
                match f {
                    Value::Function(f, ..) => run.contract().and_then(|()| f(x, run)),
                    stuck => Ok(Value::Stuck(Counted::new(Arc::new([stuck, x])))),
                }
            }
        })
    }

    fn delay(&self, e: Address, env: &Environment) -> Value {
        match self.code[e] {
            Instruction::Bound(index) => (env.iter().nth(index as usize).cloned())
                .unwrap_or_else(|| unreachable!("an environment binds every bound variable")),
            Instruction::Free(name) => Value::Variable(Node::Free(name)),
            _ => Value::Delayed(e, env.clone()),
        }
    }

    fn force(&mut self, x: Value) -> Result<Value, Stop> {
        match x {
            Value::Delayed(e, env) => self.denote(e, &env),
            Value::Variable(Node::Free(name)) if self.strategy != Strategy::Reduction => {
                Err(Stop::Unbound(name))
            }
            value => Ok(value),
        }
    }
}

// The rest pays for a run, and reads its value back as a term.

struct Run<'a> {
    code: &'a Code,
    strategy: Strategy,
    contractions: u64,
    account: Account,
    meter: &'a mut Meter,
}

/// The term that a run of `code` ends in, with its parts reduced as far as `reach`.
pub(crate) fn run(
    code: &Code,
    strategy: Strategy,
    reach: Reach,
    meter: &mut Meter,
) -> Result<Graph, Stop> {
    let mut run = Run { code, strategy, contractions: 0, account: Account::open(), meter };
    let mut graph = Graph { nodes: vec![Node::Unknown], limit: None };
    let result = run.read(reach, &mut graph.nodes);
    run.account.close(run.meter);
    match result {
        Err(Stop::Spent(limit)) if strategy == Strategy::Reduction => graph.limit = Some(limit),
        result => result?,
    }
    Ok(graph)
}

impl Run<'_> {
    /// Pays for one level of the recursion, and for its stack.
    fn level(&mut self, f: impl FnOnce(&mut Self) -> Result<Value, Stop>) -> Result<Value, Stop> {
        const FUEL: u64 = 40;
        const FRAME: u64 = 1 << 10;
        self.account.settle(self.meter).and_then(|()| self.meter.spend(FUEL))?;
        self.meter.hold(FRAME)?;
        let result = deeper(|| f(self));
        self.meter.release(FRAME);
        result
    }

    /// Counts a contraction. The approximant Fⁿ⊥ has fewer than n.
    fn contract(&mut self) -> Result<(), Stop> {
        self.contractions += 1;
        self.within_depth()
    }

    fn within_depth(&self) -> Result<(), Stop> {
        let is_spent = self.meter.budget().depth_limit() == Some(self.contractions);
        if is_spent { Err(Limit::Depth.into()) } else { Ok(()) }
    }

    /// Fills in the nodes of the term's tree, level by level.
    fn read(&mut self, reach: Reach, nodes: &mut Vec<Node>) -> Result<(), Stop> {
        const BYTES: u64 = 200;
        self.within_depth()?;
        let mut waiting = VecDeque::from([self.denote(self.code.root(), &List::EMPTY)?]);
        let mut here = 0;
        while let Some(value) = waiting.pop_front() {
            self.account.add(BYTES);
            self.account.settle(self.meter).and_then(|()| self.meter.spend(reach.fuel()))?;
            let value = if reach == Reach::AsItStands { value } else { self.force(value)? };
            let mut part = |value| {
                waiting.push_back(value);
                nodes.push(Node::Unknown);
                NodeId::try_from(nodes.len() - 1).map_err(|_| Limit::Memory)
            };
            nodes[here as usize] = match value {
                Value::Variable(node) => node,
                Value::Stuck(parts) => {
                    Node::Application(part(parts[0].clone())?, part(parts[1].clone())?)
                }
                Value::Function(_, e, env) | Value::Delayed(e, env) => match self.code[e] {
                    Instruction::Abstraction(name, body) => {
                        let env = env.with(Value::Variable(Node::Bound(here)));
                        Node::Abstraction {
                            binder: here,
                            name,
                            body: part(self.delay(body, &env))?,
                        }
                    }
                    Instruction::Application(f, x) => {
                        Node::Application(part(self.delay(f, &env))?, part(self.delay(x, &env))?)
                    }
                    _ => unreachable!("no variable is delayed"),
                },
            };
            here += 1;
        }
        Ok(())
    }
}
