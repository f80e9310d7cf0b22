//! The steps that a configuration of a graph can take.

use smallvec::SmallVec;

use super::expressions::Fault;
use super::frame::{Cells, Frame};
use super::graph::{Action, Atom, Graph, IDLE, Offer, Place, Side, Site, Target};
use super::history::History;
use crate::domain::{Bottom, Limit, Meter};
use crate::lang::imp::domains::schedule::process_name;
use crate::lang::imp::domains::{Input, catches, write_outside};
use crate::lang::imp::semantics::metered::spelling;
use crate::lang::imp::{Ending, Event, Outcome};
use crate::store::{Int, Name, State};

/// A step that a configuration can take.
pub(super) struct Step<'g> {
    pub atom: &'g Atom,
    way: Way<'g>,
}

enum Way<'g> {
    /// The atom has one way to go.
    Only,
    /// The guard with this index holds.
    Guard(usize, Place),
    /// A guard, a number to send or an initialiser before them has no value.
    Abort,
    /// The atom makes this offer, of this number, and another process takes it.
    Meet(&'g Offer, Int, Receiver<'g>),
}

#[derive(Clone, Copy)]
struct Receiver<'g> {
    atom: &'g Atom,
    offer: &'g Offer,
    variable: &'g Target,
}

/// Why an execution goes no further.
pub(super) enum Stop {
    Value,
    Abort(Option<Name>),
    Bottom(Bottom),
    Deadlock,
    Waiting,
}

impl Stop {
    /// The ending, in `frame`, of a run from `start`.
    pub fn ending(self, frame: &Frame, graph: &Graph, start: &State) -> Ending {
        match self {
            Self::Value => frame.to_state(graph, start).into(),
            Self::Abort(label) => Outcome::Abort(label, frame.to_state(graph, start)).into(),
            Self::Bottom(bottom) => bottom.into(),
            Self::Deadlock => Ending::Deadlock,
            Self::Waiting => Ending::Waiting,
        }
    }
}

/// What ends a step early.
enum Break {
    /// A failure, and the innermost handler around it.
    Raise(Option<Name>, Option<usize>),
    Stop(Stop),
    Limit(Limit),
}

injections!(Break: Limit => Limit);

impl Fault {
    fn at(self, site: &Site) -> Break {
        match self {
            Self::Abort => Break::Raise(None, site.handler),
            Self::Limit(limit) => Break::Limit(limit),
        }
    }
}

/// The fuel for an atom, and for a node between two.
const ATOM: u64 = 15;
pub(super) const LINK: u64 = 3;

pub(super) struct Machine<'g, 'a> {
    pub graph: &'g Graph,
    pub history: History,
    pub input: Input<'a>,
    pub meter: Meter,
    /// What the steps have done, in words, if anyone listens.
    pub story: Option<Vec<String>>,
}

impl<'g, 'a> Machine<'g, 'a> {
    pub fn new(graph: &'g Graph, input: Input<'a>, meter: Meter) -> Self {
        Self { graph, history: History::default(), input, meter, story: None }
    }

    /// The first configuration.
    pub fn start(&mut self, state: &State) -> Result<Frame, Limit> {
        let mut frame = Frame::new(self.graph, state, &mut self.meter)?;
        self.arrive(&mut frame, self.graph.entry)?;
        Ok(frame)
    }

    /// Whether two processes can each take a step alone: a quick sign that there is a choice.
    #[inline]
    pub fn has_rivals(&self, frame: &Frame) -> bool {
        let atoms = frame.places.iter().filter_map(|&place| self.graph.atom(place));
        atoms.filter(|atom| !matches!(atom.action, Action::Select(_))).nth(1).is_some()
    }

    /// Lists the steps that `frame` can take, in a fixed order.
    pub fn list(&mut self, frame: &mut Frame, steps: &mut Vec<Step<'g>>) -> Result<(), Limit> {
        steps.clear();
        self.meter.spend(2 * frame.places.len() as u64)?;
        let (mut sends, mut receivers) = (SmallVec::<[_; 4]>::new(), SmallVec::<[_; 4]>::new());
        for process in 0..frame.places.len() {
            let Some(atom) = self.graph.atom(frame.places[process]) else { continue };
            let before = (steps.len(), sends.len(), receivers.len());
            let listed = match &atom.action {
                Action::Choose(arms, _) => self.opened(frame, atom, |frame, m| {
                    for (index, (guard, next)) in arms.iter().enumerate() {
                        m.spend(LINK)?;
                        if guard(frame, m)? {
                            steps.push(Step { atom, way: Way::Guard(index, *next) });
                        }
                    }
                    if steps.len() == before.0 {
                        steps.push(Step { atom, way: Way::Only });
                    }
                    Ok(())
                }),
                Action::Select(offers) => self.opened(frame, atom, |frame, m| {
                    offers.iter().try_for_each(|offer| {
                        match &offer.side {
                            Side::Send(e) => sends.push((atom, offer, e(frame, m)?)),
                            Side::Receive(variable) => {
                                receivers.push(Receiver { atom, offer, variable })
                            }
                        }
                        Ok(m.spend(LINK)?)
                    })
                }),
                _ => {
                    steps.push(Step { atom, way: Way::Only });
                    continue;
                }
            };
            match listed {
                Ok(()) => {}
                Err(Break::Limit(limit)) => return Err(limit),
                Err(_) => {
                    steps.truncate(before.0);
                    sends.truncate(before.1);
                    receivers.truncate(before.2);
                    steps.push(Step { atom, way: Way::Abort });
                }
            }
        }
        for &(atom, offer, ref n) in &sends {
            self.meter.spend(LINK * receivers.len() as u64)?;
            self.meter.afford(2 * ((steps.len() + receivers.len()) * size_of::<Step>()) as u64)?;
            let meets = |receiver: &&Receiver| {
                receiver.offer.channel.slot == offer.channel.slot
                    && !std::ptr::eq(receiver.atom, atom)
            };
            let step = |&receiver| Step { atom, way: Way::Meet(offer, n.clone(), receiver) };
            steps.extend(receivers.iter().filter(meets).map(step));
        }
        Ok(())
    }

    /// Looks at `frame` as it would be with the declarations around `atom` initialised.
    fn opened(
        &mut self,
        frame: &mut Frame,
        atom: &Atom,
        look: impl FnOnce(&mut Frame, &mut Meter) -> Result<(), Fault>,
    ) -> Result<(), Break> {
        let mut copy;
        let mut frame = frame;
        if atom.site.opens.is_some_and(|k| self.is_pending(frame, k)) {
            self.meter.spend(50 + 2 * self.graph.slots.total())?;
            copy = Frame::default();
            copy.copy(frame);
            frame = &mut copy;
            self.open(frame, &atom.site)?;
        }
        look(frame, &mut self.meter).map_err(|fault| fault.at(&atom.site))
    }

    fn is_pending(&self, frame: &Frame, declaration: usize) -> bool {
        !frame.numbers[self.graph.declarations[declaration].pending].is_zero()
    }

    /// Initialises the declarations whose first step stands at `site`, the outermost first.
    fn open(&mut self, frame: &mut Frame, site: &Site) -> Result<(), Break> {
        let Some(index) = site.opens.filter(|&k| self.is_pending(frame, k)) else { return Ok(()) };
        let declaration = &self.graph.declarations[index];
        self.open(frame, &declaration.site)?;
        let m = &mut self.meter;
        let mut initialise = || -> Result<(), Fault> {
            m.spend(ATOM)?;
            frame.numbers[declaration.pending] = Int::ZERO;
            let n = (declaration.initial)(frame, m)?;
            let stored = match &declaration.range {
                Some([first, last]) => {
                    let range = [first(frame, m)?, last(frame, m)?];
                    frame.allocate(declaration.slot, range, n, m)
                }
                None => frame.set(declaration.slot, n, m),
            };
            Ok(stored?)
        };
        initialise().map_err(|fault| fault.at(&declaration.site))
    }

    /// Takes a step, and says so if the execution ends with it.
    pub fn take(&mut self, frame: &mut Frame, step: &Step<'g>) -> Result<Option<Stop>, Limit> {
        let mut taken = self.act(frame, step.atom, &step.way);
        while taken.is_ok()
            && let Some(atom) = self.graph.atom(frame.places[step.atom.site.process])
            && atom.site.is_critical
        {
            taken = self.act(frame, atom, &Way::Only);
        }
        match taken {
            Ok(()) => {}
            Err(Break::Stop(stop)) => return Ok(Some(stop)),
            Err(Break::Limit(limit)) => return Err(limit),
            Err(Break::Raise(label, mut innermost)) => {
                self.tell(|| {
                    label.iter().fold("fail".into(), |fail, label| format!("{fail} {label}"))
                })?;
                let handler = loop {
                    self.meter.spend(LINK + label.as_ref().map_or(0, spelling))?;
                    let Some(handler) = innermost.map(|k| &self.graph.handlers[k]) else {
                        frame.clear(&self.graph.locals(), &mut self.meter)?;
                        return Ok(Some(Stop::Abort(label)));
                    };
                    if catches(handler.label.as_ref(), label.as_ref()) {
                        break handler;
                    }
                    innermost = handler.outer;
                };
                frame.clear(&handler.region, &mut self.meter)?;
                self.arrive(frame, handler.entry)?;
            }
        }
        Ok((frame.places[0] == IDLE).then_some(Stop::Value))
    }

    fn act(&mut self, frame: &mut Frame, atom: &Atom, way: &Way) -> Result<(), Break> {
        self.meter.spend(ATOM)?;
        self.open(frame, &atom.site)?;
        let next = match way {
            Way::Only => self.perform(frame, atom)?,
            Way::Guard(index, next) => {
                self.tell(|| format!("guard {} holds", index + 1))?;
                *next
            }
            Way::Abort => return Err(Fault::Abort.at(&atom.site)),
            Way::Meet(offer, n, receiver) => {
                self.open(frame, &receiver.atom.site)?;
                let (h, graph, partner) =
                    (&offer.channel.name, self.graph, receiver.atom.site.path);
                self.tell(|| format!("{h} ! {n} to {}", process_name(&graph.path(partner))))?;
                self.assign(frame, receiver.variable, n.clone())?;
                self.arrive(frame, receiver.offer.next)?;
                offer.next
            }
        };
        Ok(self.arrive(frame, next)?)
    }

    /// The action of an atom that has one way to go, and the place that it leads to.
    fn perform(&mut self, frame: &mut Frame, atom: &Atom) -> Result<Place, Break> {
        let here = |fault: Fault| fault.at(&atom.site);
        Ok(match &atom.action {
            Action::Assign(pairs, next) => {
                if let [(x, e)] = &pairs[..] {
                    let n = e(frame, &mut self.meter).map_err(here)?;
                    self.assign(frame, x, n)?;
                } else {
                    self.meter.spend(ATOM * pairs.len() as u64)?;
                    let values = pairs.iter().map(|(_, e)| e(frame, &mut self.meter).map_err(here));
                    let values: SmallVec<[Int; 4]> = values.collect::<Result<_, _>>()?;
                    for ((x, _), n) in pairs.iter().zip(values) {
                        self.assign(frame, x, n)?;
                    }
                }
                *next
            }
            Action::Update(Target { name, slot }, [index, e], next) => {
                let index = index(frame, &mut self.meter).map_err(here)?;
                let n = e(frame, &mut self.meter).map_err(here)?;
                self.tell(|| format!("{name}({index}) := {n}"))?;
                self.meter.spend(index.heap_bytes() / 8)?;
                let cells = frame.array(*slot);
                let Some(position) = cells.position(&index) else {
                    let ends = [cells.lower.clone(), cells.upper()];
                    self.meter.spend(2_000 + cells.lower.heap_bytes() / 8)?;
                    let bottom = write_outside(atom.span, name, &index, ends);
                    return Err(Break::Stop(Stop::Bottom(bottom)));
                };
                frame.store((*slot, position), n, &mut self.meter)?;
                *next
            }
            Action::AssignArray(Target { name, slot }, elements, next) => {
                self.meter.spend(ATOM * elements.len() as u64)?;
                let values = elements.iter().map(|e| e(frame, &mut self.meter).map_err(here));
                let cells = Cells { lower: Int::ZERO, elements: values.collect::<Result<_, _>>()? };
                self.tell(|| format!("{name} := {}", cells.to_array()))?;
                frame.set_array(*slot, cells, &mut self.meter)?;
                *next
            }
            Action::Test(test, [then, otherwise]) => {
                let holds = test(frame, &mut self.meter).map_err(here)?;
                self.tell(|| format!("the test is {holds}"))?;
                if holds { *then } else { *otherwise }
            }
            Action::Fail(label) => return Err(Break::Raise(label.clone(), atom.site.handler)),
            Action::Write(e, next) => {
                let n = e(frame, &mut self.meter).map_err(here)?;
                self.record(frame, Event::Write(n))?;
                *next
            }
            Action::Read(x, next) => {
                let Some(n) = self.input.get(frame.reads, &mut self.meter)? else {
                    self.tell(|| format!("?{}", x.name))?;
                    return Err(Break::Stop(Stop::Waiting));
                };
                frame.reads += 1;
                self.record(frame, Event::Read(n.clone()))?;
                self.assign(frame, x, n)?;
                *next
            }
            Action::Choose(_, exit) => {
                self.tell(|| "no guard holds".into())?;
                exit.ok_or(Break::Raise(None, atom.site.handler))?
            }
            Action::Select(_) => unreachable!("a communication takes a partner"),
            Action::Cut => {
                self.tell(|| Limit::Depth.to_string())?;
                return Err(Break::Stop(Stop::Bottom(Limit::Depth.into())));
            }
        })
    }

    #[inline]
    fn assign(&mut self, frame: &mut Frame, x: &Target, n: Int) -> Result<(), Limit> {
        self.tell(|| format!("{} := {n}", x.name))?;
        frame.set(x.slot, n, &self.meter)
    }

    fn record(&mut self, frame: &mut Frame, event: Event) -> Result<(), Limit> {
        self.tell(|| event.to_string())?;
        frame.trace = self.history.extend(frame.trace, event, &mut self.meter)?;
        Ok(())
    }

    #[inline]
    fn tell(&mut self, words: impl FnOnce() -> String) -> Result<(), Limit> {
        let Some(story) = &mut self.story else { return Ok(()) };
        // A long text is a big number, whose digits take more than linear time.
        let words = words();
        let bytes = words.len() as u64;
        story.push(words);
        self.meter.spend(200 + bytes * (10 + bytes.isqrt() / 2))
    }
}
