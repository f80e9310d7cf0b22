//! Schemas in `equiv`, in every language.

use super::{kleene, refuses, says};

#[test]
fn a_counterexample_has_its_instance_and_replays() {
    for sides in [
        "el -e '(- $a $b)' -e '(- $b $a)'",
        "postfix -e '(postfix 1 $q 1 add)' -e '(postfix 1 $q)'",
        "postfix -e '$q $q' -e '$q'",
        "flavar -e '(+ $a $a)' -e '(* 2 $a)' --where '$a is an integer'",
        "plai -e '{with {x $a} 1}' -e 1",
        "iswim -e '$a * 2' -e '$a' --passing name --where '$a is total'",
        "lambda -e '$a $b' -e '$b'",
    ] {
        let report = kleene(&format!("equiv --json --lang {sides}")).json();
        assert!(report["instance"].as_object().is_some_and(|all| !all.is_empty()), "{report}");
        let replay = report["replay"].as_str().unwrap().strip_prefix("kleene ").unwrap();
        let again = kleene(&format!("{replay} --json")).json();
        for field in ["outcome", "value"] {
            assert_eq!(again[field], report["outcomes"][1][field], "{report}");
        }
    }
}

/// Every fifth entry is put to `equiv` as `laws` prints it.
#[test]
fn what_laws_prints_is_what_equiv_takes() {
    let entries = kleene("laws --list --json").json_lines();
    let is_of_programs = |name: &str| !name.contains("p-") && !name.ends_with("semantics-agrees");
    for entry in
        entries.iter().filter(|entry| is_of_programs(entry["name"].as_str().unwrap())).step_by(5)
    {
        let mut parts = entry["statement"].as_str().unwrap().split("  ");
        let [left, sign, right] = [(); 3].map(|()| parts.next().unwrap());
        let quote = |text| shlex::try_quote(if text == "''" { "" } else { text }).unwrap();
        let mut line = format!("equiv -e {} -e {}", quote(left), quote(right));
        for (word, rest) in parts.filter_map(|part| part.split_once(' ')) {
            match word {
                "where" => line += &format!(" --where {}", quote(rest)),
                "with" => line += &format!(" {rest}"),
                _ => {}
            }
        }
        if !line.contains("--lang") {
            line += &format!(" --lang {}", entry["language"]);
        }
        line += if "⊑⋢".contains(sign) { " --refines" } else { "" };
        let (code, word, cases) =
            if "≡⊑".contains(sign) { (0, "agree", 10) } else { (1, "differ", 2_000) };
        says(&format!("{line} --samples {cases}"), code, word);
    }
}

#[test]
fn run_takes_no_schema() {
    says("run --lang fl -e '(+ $a 1)'", 1, "$a");
    refuses("run --lang el -e '(+ 1 2)'", "expected `(el N NE)`");
    refuses("run --lang lambda -e '$e'", "found `$`");
}

#[test]
fn a_mistake_in_a_schema_or_a_condition_is_shown_at_its_place() {
    refuses("equiv --lang el -e '(if $a $a 1)' -e 1", "one sort of phrase here");
    refuses("equiv --lang el -e '(+ $a)' -e 1", "(+ NE NE)");
    refuses("equiv --lang iswim -e '$b[1] + $b' -e 1", "one sort of phrase here");
    refuses("equiv --lang lambda -e '\\$x. $x' -e y", "found `$`");
    refuses("equiv --lang fl -e '$b[1 2]' -e 1", "a context takes one expression");
    refuses("equiv --lang flavar -e '(set! $x 1)' -e 1", "cannot be assigned");
    refuses("equiv --lang fl -e '$a' -e 1 --where '$b is pure'", "neither schema mentions `$b`");
    refuses("equiv --lang fl -e '$a' -e 1 --where '$a is odd'", "integer, total");
    refuses("equiv --lang fl -e '$a' -e 1 --where '$a is a boolean function'", "another sort");
}
