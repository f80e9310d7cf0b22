//! `kleene chain`: the approximants F⁰⊥ … Fᴺ⊥ of a program over ranges of inputs.

mod inputs;
mod picture;
mod svg;
mod table;

use crate::cli::arguments::Chain;
use crate::cli::console::{Console, Keyboard};
use crate::cli::invocation::Invocation;
use crate::cli::report::{
    Ending, Exit, Failure, Given, Json, Names, Outcome, Result, advice, terminal,
};
use crate::cli::source::Loaded;
use crate::domain::{Budget, Limit, Meter};
use crate::store::Name;
use inputs::Inputs;
use picture::Picture;

/// The most runs that one chain may take.
const MOST_CELLS: u64 = 100_000;
/// The last approximant, where `--steps` does not say and the chain has not settled before.
const USUAL_STEPS: u64 = 12;

/// The outcome at each input, for each approximant and for the limit.
struct Approximants {
    rows: Vec<Vec<Outcome>>,
    limit: Vec<Outcome>,
}

pub(crate) fn chain(call: &Invocation, options: &Chain) -> Result<Exit> {
    let Chain { common, svg, observe, input, .. } = options;
    if common.limits.depth.is_some() {
        let refusal = Failure::usage("--depth means nothing for chain, which shows every depth");
        return Err(refusal.help("--steps sets the last one"));
    }
    let (source, words) = call.program(&common.programs)?;
    let inputs = Inputs::read(source.language.takes, &input.given(), &words)?;
    if svg.is_some() && inputs.axes.len() > 2 {
        return Err(Failure::usage("a picture has room for one range or two")
            .help("give the other inputs single values"));
    }
    let loaded = source.load(&common.rules)?;
    let names = loaded.check_names(&inputs.all[0])?;
    let mentioned = loaded.program.names();
    if let Some(name) = observe.iter().flatten().find(|name| !mentioned.contains(name)) {
        let refusal = format!("cannot observe {name}: the program never mentions it");
        return Err(Failure::usage(refusal).suggest(name.as_str(), mentioned.iter()));
    }
    let mut chain = terminal::with_progress("approximating", None, || {
        Approximants::new(&loaded, &inputs, options)
    })?;
    let picture = Picture::new(&inputs, &chain, &mentioned, observe.as_deref());
    if let Some(path) = svg {
        let drawing = svg::draw(&picture, &loaded.source.text);
        if path.as_os_str() == "-" {
            terminal::print(drawing)?;
            return Ok(Exit::Yes);
        }
        let unwritten = |error| Failure::usage(format!("cannot write {}: {error}", path.display()));
        std::fs::write(path, drawing + "\n").map_err(unwritten)?;
    }
    if common.json {
        let names = observe.iter().fold(names, |names, observed| chain.restrict(names, observed));
        terminal::print(chain.json(&inputs.all, &names))?;
    } else {
        let next = chain.next_step(options).map(|next| format!("\n{}", advice::line("try", next)));
        terminal::report(table::text(&picture) + &next.unwrap_or_default())?;
    }
    Ok(Exit::Yes)
}

impl Approximants {
    fn new(loaded: &Loaded, inputs: &Inputs, options: &Chain) -> Result<Self> {
        let last = options.steps.unwrap_or(USUAL_STEPS);
        let cells = last.saturating_add(2).saturating_mul(inputs.all.len() as u64);
        if cells > MOST_CELLS {
            let refusal = format!("the chain would have {cells} cells: the limit is {MOST_CELLS}");
            return Err(Failure::usage(refusal).help("give shorter ranges, or fewer --steps"));
        }
        // Each run costs something that its own fuel does not cover: it reads its input, and makes
        // room for the variables. Its outcome is then kept and printed. A row pays for all that
        // from its share of a second budget, and is unknown from where that share runs out.
        let (limits, names) = (options.common.limits, loaded.program.names());
        let setting_up = 1_000 + 100 * names.iter().count() as u64 + 100 * inputs.bytes_each;
        let row = |budget: Budget, shares: u64| {
            let (usual, own) = (Budget::new(), limits.fuel.unwrap_or(0));
            let fuel =
                (usual.fuel_limit() / shares).max(own.saturating_mul(inputs.all.len() as u64));
            let mut report = Meter::new(
                budget
                    .fuel(fuel)
                    .memory(budget.memory_limit().max(usual.memory_limit()) / 2 / shares),
            );
            let mut paid = Ok(());
            let cell = |given: &Given| {
                paid = paid.and_then(|()| report.spend(setting_up));
                if paid.is_ok() {
                    let console = Console::keeping(&given.input, Keyboard::Absent);
                    let outcome = loaded.run(given, console, &mut Meter::new(budget))?;
                    paid = outcome.pay_for_printing(&names, &mut report);
                    if paid.is_ok() {
                        return Ok(outcome);
                    }
                }
                Ok(Ending::Bottom(paid.err().unwrap_or(Limit::Fuel).into()).into())
            };
            inputs.all.iter().map(cell).collect::<Result<Vec<_>>>()
        };
        // Unless the fuel is set, the limit shares half of one run's, and the approximants the rest.
        let shared = |runs: u64| {
            let budget = limits.budget();
            budget.fuel(limits.fuel.unwrap_or(budget.fuel_limit() / 2 / runs))
        };
        let mut chain = Self { rows: Vec::new(), limit: row(shared(inputs.all.len() as u64), 4)? };
        for n in 0..=last {
            chain.rows.push(row(shared(cells).depth(n), last + 2)?);
            if options.steps.is_none() && chain.has_settled() && (n >= 3 || chain.is_total()) {
                break;
            }
        }
        Ok(chain)
    }

    /// Whether the last approximant has reached the limit, wherever the limit is known.
    fn has_settled(&self) -> bool {
        // The chain rises, so two outcomes of one kind are equal, unless ⊥ can be a part of them.
        let alike = |last: &Outcome, limit: &Outcome| match (&last.ending, &limit.ending) {
            (Ending::Value(last), Ending::Value(limit)) => last == limit,
            (last, limit) => last.kind() == limit.kind(),
        };
        let pairs = self.rows.last().into_iter().flatten().zip(&self.limit);
        pairs.into_iter().all(|(last, limit)| match limit.ending.exit() {
            Exit::Diverges if !limit.ending.is_set() => last.output == limit.output,
            _ if limit.ending.limit().is_some() => limit.output.is_empty(),
            _ => last.output.len() == limit.output.len() && alike(last, limit),
        })
    }

    fn is_total(&self) -> bool {
        self.rows.last().into_iter().flatten().all(|outcome| outcome.ending.limit().is_none())
    }

    fn next_step(&self, options: &Chain) -> Option<String> {
        let all = self.rows.iter().flatten().chain(&self.limit);
        let mut limits = all.filter_map(|outcome| outcome.ending.limit());
        match limits.find(|&limit| limit != Limit::Depth) {
            Some(Limit::Fuel) if options.common.limits.fuel.is_none() => {
                Some("--fuel 2e9, which gives every run the fuel that they now share".into())
            }
            Some(limit) => advice::raise(limit, options.common.limits.budget()),
            None if self.has_settled() => None,
            None => Some(format!("--steps {}", (self.rows.len() * 2 - 2).max(1))),
        }
    }

    /// Forgets all but the observed names, here and in `names`.
    fn restrict(&mut self, mut names: Names, observed: &[Name]) -> Names {
        let all = self.rows.iter_mut().flatten().chain(&mut self.limit);
        all.for_each(|outcome| outcome.ending.restrict(observed));
        names.retain(observed);
        names
    }

    fn json(&self, inputs: &[Given], names: &Names) -> Json {
        let row = |row: &Vec<Outcome>| Json::list(row.iter().map(|outcome| outcome.json(names)));
        Json::object()
            .with("inputs", Json::list(inputs.iter().map(Given::json)))
            .with("approximants", Json::list(self.rows.iter().map(row)))
            .with("limit", row(&self.limit))
    }
}
