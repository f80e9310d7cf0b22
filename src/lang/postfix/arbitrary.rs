//! Random PostFix programs, and their shrinking.
//!
//! Commands drawn uniformly nearly always fail at once. So the generator keeps a guess at what is
//! on the stack, and most often picks a command that fits it.

use std::cmp::Ordering;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{Comm, Command, Commands, Program};
use crate::domain::deeper;
use crate::store::Operator;
use crate::store::random::{below, numeral, pick, source};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Int,
    Sequence,
}

/// Commands being written, and the kinds of the values that they probably leave, the top last.
struct Writer {
    commands: Vec<Comm>,
    stack: Vec<Kind>,
}

impl Writer {
    /// About `size` commands, for a stack of these kinds.
    fn write(rng: &mut Rng, size: usize, stack: Vec<Kind>) -> Self {
        let (mut writer, mut left) = (Self { commands: Vec::new(), stack }, size);
        while left > 0 {
            let share = below(rng, left);
            left -= 1 + if deeper(|| writer.phrase(rng, share)) { share } else { 0 };
        }
        writer
    }

    /// Adds a command or an idiom, and says whether it nests `share` more commands.
    fn phrase(&mut self, rng: &mut Rng, share: usize) -> bool {
        let has_int = self.stack.last() == Some(&Kind::Int);
        match below(rng, 64) {
            0 => self.add(pick(rng, &Vec::from_iter(Comm::words()))),
            1..=6 => {
                self.add(quote(Self::write(rng, share, self.stack.clone()).commands));
                return true;
            }
            7..=9 if has_int => {
                self.stack.pop();
                let [yes, no] = [(); 2].map(|()| Self::write(rng, share / 2, self.stack.clone()));
                self.commands.extend([yes.commands, no.commands].map(quote));
                self.commands.extend([Comm::Sel, Comm::Exec]);
                self.stack = yes.stack;
                return true;
            }
            10 | 11 if has_int => {
                self.recursion(rng, share);
                return true;
            }
            12..=16 if has_int => {
                self.add(Comm::Constant((1 + below(rng, self.stack.len())).into()));
                self.add(Comm::Nget);
            }
            17..=28 => self.add(Comm::Constant(numeral(rng))),
            _ => {
                let fitting = Comm::words().filter(|word| self.fits(word));
                let choices: Vec<_> = fitting.chain([Comm::Constant(numeral(rng))]).collect();
                self.add(pick(rng, &choices));
            }
        }
        false
    }

    /// A sequence that calls itself: for ever, or so many times, around a random body.
    fn recursion(&mut self, rng: &mut Rng, share: usize) {
        use Comm::{Constant, Dup, Exec, Pop, Sel, Swap};
        let again = [Dup, Exec];
        let after = Self::write(rng, share.min(3), self.stack.clone()).commands;
        let turn = if below(rng, 3) == 0 {
            let body = Self::write(rng, share.min(3), self.stack.clone()).commands;
            [&[Swap][..], &body, &[Swap], &again].concat()
        } else {
            self.commands.push(Constant(below(rng, 12).into()));
            let count_down = [Constant(1.into()), Comm::Arithmetic(Operator::Subtract), Swap];
            let (more, stop) = ([&count_down[..], &again, &after].concat(), vec![Pop, Pop]);
            let test = [Swap, Dup, Constant(0.into()), Comm::Compare(Ordering::Greater)];
            [&test[..], &[quote(more), quote(stop), Sel, Exec]].concat()
        };
        self.commands.extend([quote(turn), Dup, Exec]);
    }

    fn fits(&self, word: &Comm) -> bool {
        use Kind::{Int, Sequence};
        match word {
            Comm::Arithmetic(_) | Comm::Compare(_) => self.stack.ends_with(&[Int, Int]),
            Comm::Exec => self.stack.ends_with(&[Sequence]),
            Comm::Sel => matches!(self.stack[..], [.., Int, _, _]),
            Comm::Nget => false,
            _ => self.stack.len() >= word.effect().0,
        }
    }

    fn add(&mut self, command: Comm) {
        let taken = self.stack.split_off(self.stack.len().saturating_sub(command.effect().0));
        match command {
            Comm::Sequence(_) => self.stack.push(Kind::Sequence),
            Comm::Pop | Comm::Exec => {}
            Comm::Swap => self.stack.extend(taken.iter().rev()),
            Comm::Dup => self.stack.extend(taken.repeat(2)),
            Comm::Sel => self.stack.extend(taken.last()),
            _ => self.stack.push(Kind::Int),
        }
        self.commands.push(command);
    }
}

fn quote(commands: Vec<Comm>) -> Comm {
    Comm::Sequence(commands.into_iter().collect())
}

pub(super) fn commands(rng: &mut Rng, size: usize) -> Commands {
    let kinds = [Kind::Int, Kind::Int, Kind::Int, Kind::Sequence];
    let stack = (0..below(rng, 4)).map(|_| pick(rng, &kinds)).collect();
    let size = below(rng, size + 1);
    Writer::write(rng, size, stack).commands.into_iter().collect()
}

pub(super) fn command(rng: &mut Rng, size: usize) -> Command {
    Command::new(match below(rng, 6) {
        0 => Comm::Constant(numeral(rng)),
        1 => Comm::Sequence(commands(rng, size)),
        _ => pick(rng, &Vec::from_iter(Comm::words())),
    })
}

/// Programs of up to three arguments. Most give an integer; some fail, and some loop.
impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        let rng = &mut source(g);
        let arity = below(rng, 4);
        let mut writer = Writer::write(rng, g.size(), vec![Kind::Int; arity]);
        if writer.fits(&Comm::Exec) {
            writer.add(Comm::Exec);
        }
        Self::new(arity, writer.commands.into_iter().collect())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let arity = self.arity;
        let fewer = arity.checked_sub(1).map(|arity| Self::new(arity, self.body.clone()));
        Box::new(self.body.shrink().map(move |body| Self::new(arity, body)).chain(fewer))
    }
}

/// Sequences, the empty one too, that expect up to three values.
impl Arbitrary for Commands {
    fn arbitrary(g: &mut Gen) -> Self {
        commands(&mut source(g), g.size())
    }

    /// Cuts out a stretch, opens a nested sequence, or shrinks one command.
    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (whole, all, length) = (self.clone(), self.clone(), self.len());
        let halves = std::iter::successors(Some(length), |n| Some(n / 2)).take_while(|&n| n > 4);
        let cuts = halves.chain([4, 3, 2, 1]).flat_map(move |cut| {
            let starts =
                (0..(length + 1).saturating_sub(cut)).step_by(if cut > 4 { cut } else { 1 });
            starts.map(move |start| (start..start + cut, Vec::new()))
        });
        let changes = (0..length).flat_map(move |k| {
            let opened = match all[k].form() {
                Comm::Sequence(nested) => Some(nested.to_vec()),
                _ => None,
            };
            let shrunk = deeper(|| Vec::from_iter(all[k].shrink())).into_iter().map(|c| vec![c]);
            opened.into_iter().chain(shrunk).map(move |commands| (k..k + 1, commands))
        });
        Box::new(cuts.chain(changes).map(move |(stretch, instead)| {
            let (before, after) = (&whole[..stretch.start], &whole[stretch.end..]);
            before.iter().chain(&instead).chain(after).cloned().collect()
        }))
    }
}

/// Any command, whatever it needs of the stack.
impl Arbitrary for Command {
    fn arbitrary(g: &mut Gen) -> Self {
        command(&mut source(g), g.size())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        match self.form() {
            Comm::Constant(n) => Box::new(n.shrink().map(|n| Comm::Constant(n).into())),
            Comm::Sequence(nested) => {
                let smaller = nested.shrink().map(|nested| Comm::Sequence(nested).into());
                Box::new(std::iter::once(Comm::Constant(0.into()).into()).chain(smaller))
            }
            _ => quickcheck::empty_shrinker(),
        }
    }
}
