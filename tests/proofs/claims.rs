//! True claims, each with the method that proves it. They are model-written.

pub const TRUE: &[(&str, &str)] = &[
    ("algebra", "x := x + x ≡ x := 2 * x"),
    ("algebra", "x := x + y; y := x - y; x := x - y ≡ x, y := y, x"),
    ("algebra", "z := (x + y) * (x - y) ≡ z := x * x - y * y"),
    ("algebra", "y := x - x / 7 * 7 ≡ y := x rem 7"),
    ("algebra", "y := x / 2 / 3 ≡ y := x / 6 -- floor floor'"),
    ("algebra", "y := x / 4 ≡ y := x / 4 -- floor' assume x >= 0"),
    ("algebra", "{n >= 1} assert forall i in 1 to n. i > 0 {true}"),
    ("algebra", "{x > 0} !(x) {x = 1 or x > 1}"),
    ("algebra", "{true} r := x rem 5 {0 <= r and r < 5} -- euclid"),
    ("algebra", "{true} y := 1 / x {x != 0} -- checked"),
    ("algebra", "{true} z := x * x + y * y {z >= 2 * x * y}"),
    ("algebra", "catchin y := 9 / x with y := 0 ≡ y := 9 / x -- checked"),
    ("algebra", "y := 1; if x = 0 then fail a ≡ if x = 0 then fail b; y := 1 -- any-abort"),
    ("algebra", "catch e in (newvar x := 5 in fail e) with y := x ≡ y := x"),
    ("algebra", "assume x > 0; y := x / x ≡ y := 1"),
    ("algebra", "A(i) := 1; A(j) := 2 ≡ A(j) := 2; A(i) := 1 -- assume i != j"),
    ("algebra", "A := [x, y]; A(0) := 7 ≡ A := [7, y]"),
    ("algebra", "x := A(upper(A) + 1) ≡ x := 0"),
    ("algebra", "?x; assume x > 0; !x / x ≡ ?x; assume x >= 1; !1"),
    ("algebra", "assume x > 0; ?y; !x / x ≡ ?y; !1"),
    ("algebra", "?x; !x + x; ?y ≡ ?x; !2 * x; ?y"),
    ("algebra", "if x >= y -> m := x [] y >= x -> m := y fi ≡ if x > y then m := x else m := y"),
    (
        "algebra",
        "if a > 0 -> x := 1 [] b > 0 -> x := 2 fi ≡ if b > 0 -> x := 2 [] a > 0 -> x := 1 + 0 fi",
    ),
    ("identity", "x := 1 par x := 2 ≡ x := 1 par x := 2"),
    (
        "running every input",
        "{x >= 0 and x < 9} y := 0; (crit y := y + x par crit y := y + 1) {y = x + 1}",
    ),
    (
        "running every input",
        "[0 < n and n < 40] while n != 1 do if n rem 2 = 0 then n := n / 2 else n := 3 * n + 1 [n = 1]",
    ),
    ("unrolling", "y := 1; for i := 1 to 5 do y := y * x ≡ y := x * x * x * x * x"),
    ("invariants", "{n >= 0} k := 0; t := 0; while k < n do (t += 2 * k + 1; k++) {t = n * n}"),
    ("invariants", "{x = 2 * m} while x > 9 do x -= 4 {x rem 2 = 0}"),
    (
        "invariants",
        "{true} lo := 0; hi := 0; repeat (?v; if v < lo then lo := v; if v > hi then hi := v) until v = 0 {lo <= hi}",
    ),
    (
        "invariants",
        "{n > 0} i := 0; catchin (while true do (if i = n then fail; i++)) with skip {i = n}",
    ),
    ("invariants", "while x != 0 do x -= 2 ≡ x := 0 -- refines"),
    (
        "invariants and variants",
        "[b >= 0] p := 0; k := b; while k > 0 do (p += a; k--) [p = a * b]",
    ),
    (
        "invariants and variants",
        "[y >= 0] p := 0; a := x; b := y; while b > 0 do (if b rem 2 = 1 then p += a; a := 2 * a; b := b / 2) [p = x * y]",
    ),
    (
        "invariants and variants",
        "[a > 0 and b > 0] do a > b -> a := a - b [] b > a -> b := b - a od [a = b]",
    ),
    (
        "invariants and variants",
        "[true] while h > 0 or h = 0 and m > 0 do if m > 0 then m-- else (h--; ?m) [true]",
    ),
    (
        "invariants and variants",
        "[true] while height > 0 do (height += speed; speed--) [height <= 0]",
    ),
    ("invariants and variants", "[true] while a != b do if a < b then a++ else b++ [a = b]"),
    (
        "invariants and variants",
        "[n >= 0 and m >= 0] c := 0; for i := 1 to n do for j := 1 to m do c++ [c = n * m]",
    ),
    (
        "invariants and variants",
        "[lower(A) <= upper(A)] m := A(lower(A)); for i := lower(A) to upper(A) do if A(i) > m then m := A(i) [forall k in lower(A) to upper(A). A(k) <= m]",
    ),
    (
        "invariants and variants",
        "s := 0; for i := 1 to n do s += i ≡ s := n * (n + 1) / 2 -- assume n >= 0",
    ),
    (
        "running the loops in step",
        "while x != 1 do x := x * x - 3 ≡ while not (x = 1) do (x := x * x; x -= 3)",
    ),
    (
        "running the loops in step",
        "for i := 0 to n do s := s * s + 4 * i ≡ newvar t := 0 in for i := 0 to n do (s := s * s + t; t += 4)",
    ),
    (
        "running the loops in step",
        "while x > 0 do (y := y * y + x; x--) ≡ if x > 0 then repeat (y := x + y * y; x--) until x <= 0",
    ),
    ("running the loops in step", "while true do (?x; !x + x) ≡ while true do (?y; !2 * y)"),
    (
        "running the loops in step",
        "for i := a to b do A(i) := A(i - 1) + 1 ≡ for j := a to b do A(j) := 1 + A(j - 1)",
    ),
    (
        "running the loops in step",
        "for i := 1 to n do for j := 1 to i do s := 3 * s + i * c ≡ for i := 1 to n do newvar t := i * c in for j := 1 to i do s := 3 * s + t",
    ),
];
