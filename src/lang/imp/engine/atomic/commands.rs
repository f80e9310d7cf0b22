//! The algebra that builds a graph: a command means a function from the place that follows it to
//! the place where it starts.

use std::sync::Arc;

use super::builder::{Builder, Scope};
use super::expressions::{Atomic, Scoped};
use super::graph::{Action, Declaration, Handler, Node, Offer, Place, Side, Site};
use crate::domain::deeper;
use crate::lang::imp::{Algebra, Communication};
use crate::store::{Int, Name};

type Build = dyn FnOnce(&mut Builder, &Site, Place) -> Place;

/// The meaning of a command.
pub(super) struct Fragment(Box<Build>);

impl Fragment {
    fn new(build: impl FnOnce(&mut Builder, &Site, Place) -> Place + 'static) -> Self {
        Self(Box::new(build))
    }

    pub fn build(self, builder: &mut Builder, site: &Site, next: Place) -> Place {
        deeper(|| self.0(builder, site, next))
    }
}

impl Site {
    /// The site of what comes after the first step.
    fn later(&self) -> Self {
        Self { opens: None, ..self.clone() }
    }

    fn critical(&self) -> Self {
        Self { is_critical: true, ..self.later() }
    }
}

type Guarded = Vec<(Scoped<bool>, Fragment)>;

fn choose(b: &mut Builder, site: &Site, arms: Guarded, next: Place, none: Option<Place>) -> Action {
    let arm =
        |(guard, c): (Scoped<bool>, Fragment)| (guard.resolve(b), c.build(b, &site.later(), next));
    Action::Choose(arms.into_iter().map(arm).collect(), none)
}

impl Atomic {
    /// A command that starts with an atom.
    fn step(
        &self,
        action: impl FnOnce(&mut Builder, &Site, Place) -> Action + 'static,
    ) -> Fragment {
        let span = self.here;
        Fragment::new(move |b, site, next| {
            let action = action(b, site, next);
            b.atom(site, span, action)
        })
    }

    /// `newvar`, or with a range `newarray`.
    fn declare(x: &Name, range: Option<[Scoped<Int>; 2]>, e: Scoped<Int>, c: Fragment) -> Fragment {
        let x = x.clone();
        let part = move |b: &mut Builder, site: &Site, next| {
            let (start, pending) = (b.top, b.fresh(|slots| &mut slots.numbers));
            let (slot, scope): (_, fn(&mut Builder) -> &mut Scope) = match range {
                Some(_) => (b.fresh(|slots| &mut slots.arrays), |b| &mut b.arrays),
                None => (b.fresh(|slots| &mut slots.numbers), |b| &mut b.numbers),
            };
            let (range, initial) = (range.map(|ends| ends.map(|end| end.resolve(b))), e.resolve(b));
            let inner = Site { opens: Some(b.declarations.len()), ..site.clone() };
            b.declarations.push(Declaration { pending, slot, range, initial, site: site.clone() });
            let exit = b.add(Node::Leave { region: start..b.top, next });
            let next = b.binding(scope, x, slot, |b| c.build(b, &inner, exit));
            b.add(Node::Enter { pending, next })
        };
        Fragment::new(|b, site, next| b.region(|b| part(b, site, next)).0)
    }
}

impl Algebra for Atomic {
    type Comm = Fragment;

    fn identify(&mut self, node: &crate::lang::imp::Command) {
        self.node = node.clone();
    }

    fn skip(&mut self) -> Fragment {
        self.assign_all(Vec::new())
    }

    fn assign(&mut self, x: &Name, e: Self::Int) -> Fragment {
        self.assign_all(vec![(x, e)])
    }

    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> Fragment {
        let pairs: Vec<_> = assignments.into_iter().map(|(x, e)| (self.number(x), e)).collect();
        self.step(|b, _, next| {
            let pairs = pairs.into_iter().map(|(x, e)| (b.numbers.target(x), e.resolve(b)));
            Action::Assign(pairs.collect(), next)
        })
    }

    fn update(&mut self, array: &Name, index: Self::Int, e: Self::Int) -> Fragment {
        let array = self.array(array);
        self.step(|b, _, next| {
            Action::Update(b.arrays.target(array), [index.resolve(b), e.resolve(b)], next)
        })
    }

    fn assign_array(&mut self, array: &Name, elements: Vec<Self::Int>) -> Option<Fragment> {
        let array = self.array(array);
        Some(self.step(|b, _, next| {
            let elements = elements.into_iter().map(|e| e.resolve(b)).collect();
            Action::AssignArray(b.arrays.target(array), elements, next)
        }))
    }

    fn sequence(&mut self, commands: Vec<Fragment>) -> Fragment {
        let mut commands = commands.into_iter();
        let first = commands.next().unwrap_or_else(|| self.skip());
        Fragment::new(|b, site, next| {
            let later = site.later();
            let second = commands.rfold(next, |next, c| c.build(b, &later, next));
            first.build(b, site, second)
        })
    }

    /// The test and its branch are separate steps.
    fn conditional(&mut self, test: Self::Bool, c: Fragment, d: Fragment) -> Fragment {
        self.here = test.span;
        self.step(|b, site, next| {
            Action::Test(test.resolve(b), [c, d].map(|c| c.build(b, &site.later(), next)))
        })
    }

    fn while_do(&mut self, test: Self::Bool, c: Fragment) -> Fragment {
        let (span, arithmetic, node) = (self.here, self.arithmetic, self.node.clone());
        Fragment::new(move |b, site, next| {
            b.fix((site, span), next, |b, again, exit| {
                let head = b.head(site, test.span, |b, _| {
                    Action::Test(test.resolve(b), [c.build(b, &site.later(), again), exit])
                });
                b.watch(head, site, arithmetic, &node)
            })
        })
    }

    fn repeat_until(&mut self, c: Fragment, test: Self::Bool) -> Fragment {
        let span = self.here;
        Fragment::new(move |b, site, next| {
            b.fix((site, span), next, |b, again, exit| {
                let until = b.head(&site.later(), test.span, |b, _| {
                    Action::Test(test.resolve(b), [exit, again])
                });
                c.build(b, site, until)
            })
        })
    }

    fn newvar(&mut self, x: &Name, e: Self::Int, c: Fragment) -> Fragment {
        Self::declare(x, None, e, c)
    }

    fn newarray(&mut self, a: &Name, range: [Self::Int; 2], e: Self::Int, c: Fragment) -> Fragment {
        Self::declare(a, Some(range), e, c)
    }

    fn fail(&mut self, label: Option<&Name>) -> Fragment {
        let label = label.cloned();
        self.step(|_, _, _| Action::Fail(label))
    }

    /// The step that fails is the one that enters the handler.
    fn catch(&mut self, label: Option<&Name>, c: Fragment, d: Fragment) -> Fragment {
        let label = label.cloned();
        Fragment::new(|b, site, next| {
            let (entry, index) = (d.build(b, &site.later(), next), b.handlers.len());
            b.handlers.push(Handler { label, region: b.top..b.top, entry, outer: site.handler });
            let guarded = Site { handler: Some(index), ..site.clone() };
            let (start, region) = b.region(|b| c.build(b, &guarded, next));
            b.handlers[index].region = region;
            start
        })
    }

    fn write(&mut self, e: Self::Int) -> Option<Fragment> {
        Some(self.step(|b, _, next| Action::Write(e.resolve(b), next)))
    }

    fn read(&mut self, x: &Name) -> Option<Fragment> {
        let x = self.number(x);
        Some(self.step(|b, _, next| Action::Read(b.numbers.target(x), next)))
    }

    /// All the guards are evaluated in one step.
    fn alternative(&mut self, arms: Guarded) -> Option<Fragment> {
        Some(self.step(|b, site, next| choose(b, site, arms, next, None)))
    }

    fn repetition(&mut self, arms: Guarded) -> Option<Fragment> {
        let (span, arithmetic, node) = (self.here, self.arithmetic, self.node.clone());
        Some(Fragment::new(move |b, site, next| {
            b.fix((site, span), next, |b, again, exit| {
                let head = b.head(site, span, |b, _| choose(b, site, arms, again, Some(exit)));
                b.watch(head, site, arithmetic, &node)
            })
        }))
    }

    /// Each process has slots of its own, above those of the one before.
    fn parallel(&mut self, processes: Vec<Fragment>) -> Option<Fragment> {
        if processes.is_empty() {
            return Some(self.skip());
        }
        let part = |b: &mut Builder, site: &Site, next| {
            let all: Arc<[_]> =
                processes.iter().map(|_| b.fresh(|slots| &mut slots.processes)).collect();
            let start = |(c, number): (Fragment, usize)| {
                let (process, path) = (all[number - 1], Some(b.paths.len()));
                b.paths.push((site.path, number));
                let join = b.add(Node::Join { process, all: all.clone(), next });
                let entry = c.build(b, &Site { process, path, ..site.clone() }, join);
                b.top = b.high;
                entry
            };
            let entries = processes.into_iter().zip(1..).map(start).collect();
            b.add(Node::Fork { parent: site.process, entries })
        };
        Some(Fragment::new(|b, site, next| b.region(|b| part(b, site, next)).0))
    }

    /// A false `await` steps back to itself: it busy-waits.
    fn await_then(&mut self, test: Self::Bool, c: Fragment) -> Option<Fragment> {
        let span = self.here;
        Some(Fragment::new(move |b, site, next| {
            b.head(site, span, |b, itself| {
                Action::Test(test.resolve(b), [c.build(b, &site.critical(), next), itself])
            })
        }))
    }

    fn critical(&mut self, c: Fragment) -> Option<Fragment> {
        Some(self.step(|b, site, next| {
            let entry = c.build(b, &site.critical(), next);
            Action::Assign(Vec::new(), entry)
        }))
    }

    /// A channel holds nothing, so a number that no other has is all that it needs.
    fn channel(&mut self, h: &Name, c: Fragment) -> Option<Fragment> {
        let h = h.clone();
        Some(Fragment::new(|b, site, next| {
            let number = b.add(Node::End);
            b.binding(|b| &mut b.channels, h, number, |b| c.build(b, site, next))
        }))
    }

    fn select(&mut self, arms: Vec<(Communication<Self::Int>, Fragment)>) -> Option<Fragment> {
        for (communication, _) in &arms {
            if let Communication::Receive(_, x) = communication {
                self.number(x);
            }
        }
        Some(self.step(|b, site, next| {
            let offer = |(communication, c): (Communication<Self::Int>, Fragment)| {
                let (h, side) = match communication {
                    Communication::Send(h, e) => (h, Side::Send(e.resolve(b))),
                    Communication::Receive(h, x) => (h, Side::Receive(b.numbers.target(x))),
                };
                Offer { channel: b.channels.target(h), side, next: c.build(b, &site.later(), next) }
            };
            Action::Select(arms.into_iter().map(offer).collect())
        }))
    }

    /// A communication alone is one step, without the `skip` of the default.
    fn communicate(&mut self, communication: Communication<Self::Int>) -> Option<Fragment> {
        self.select(vec![(communication, Fragment::new(|_, _, next| next))])
    }
}
