//! Other interpreters. Each gets a program that sets `s` from `n`, and times it by its own clock,
//! so that starting a process does not count against it.

use std::process::Command;

/// A result, and the seconds that it took.
pub type Timing = (String, f64);

pub fn lua(program: &str, n: i64) -> Option<Timing> {
    run(Command::new("lua5.4").args(["-e", &lua_script(program, n)]))
}

/// LuaJIT's interpreter. It has no `//`, so `(a // b)` becomes `floor(a / b)`.
pub fn luajit(program: &str, n: i64) -> Option<Timing> {
    let mut program = format!("local floor = math.floor\n{program}");
    while let Some(operator) = program.find("//") {
        program.remove(operator);
        program.insert_str(program[..operator].rfind('(')?, "floor");
    }
    run(Command::new("luajit").args(["-joff", "-e", &lua_script(&program, n)]))
}

pub fn python(program: &str, n: i64) -> Option<Timing> {
    let body = program.replace('\n', "\n    ");
    let script = format!(
        "import time\ndef main(n):\n    {body}\n    return s\n\
         start = time.perf_counter()\nprint(main({n}), time.perf_counter() - start)"
    );
    run(Command::new("python3").args(["-c", &script]))
}

fn lua_script(program: &str, n: i64) -> String {
    format!(
        "local n, s, start = {n}, 0, os.clock()\n{program}\n\
         print(string.format('%d %f', s, os.clock() - start))"
    )
}

/// `None` if the interpreter is not installed.
fn run(command: &mut Command) -> Option<Timing> {
    let output = command.output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    let (result, seconds) = text.trim().split_once(' ').unwrap_or_else(|| {
        panic!("{:?} failed: {}", command.get_program(), String::from_utf8_lossy(&output.stderr))
    });
    Some((result.into(), seconds.parse().expect("a peer prints its time")))
}
