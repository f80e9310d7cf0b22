use super::*;
pub fn on() -> bool {
    std::env::var("KT").is_ok()
}
impl Terms {
    pub fn sp(&self, p: &Polynomial) -> String {
        p.all_terms()
            .map(|(m, n)| {
                format!(
                    "{}{}",
                    if *n == 1 && m.degree() > 0 {
                        "+".into()
                    } else if *n == -1 && m.degree() > 0 {
                        "-".into()
                    } else {
                        format!("{}{n} ", if *n > 0 { "+" } else { "" })
                    },
                    m.factors()
                        .iter()
                        .map(|&x| match self.unknown(x) {
                            Unknown::Number(n, _) | Unknown::Array(n, _) | Unknown::Index(n, _) =>
                                format!("{n}{x}"),
                            Unknown::Element(a, i) => format!("{}[{}]", self.sp(a), self.sp(i)),
                            Unknown::Choice(_, e, f) =>
                                format!("ite({}|{})", self.sp(e), self.sp(f)),
                            Unknown::Remainder(_, e, f) =>
                                format!("rem({}|{})", self.sp(e), self.sp(f)),
                            _ => format!("u{x}"),
                        })
                        .collect::<Vec<_>>()
                        .join("*")
                )
            })
            .collect()
    }
    pub fn sf(&self, p: Formula) -> String {
        let n = if p.is_negated() { "!" } else { "" };
        match self.node(p) {
            Node::AtLeast(..) => format!("{}>=0", self.sp(&self.inequality(p).unwrap())),
            Node::And(m)
                if m.len() == 2
                    && self
                        .inequality(m[0])
                        .is_some_and(|a| Some(a.negated()) == self.inequality(m[1])) =>
            {
                format!("{}{n}=0", self.sp(&self.inequality(m[0]).unwrap()))
            }
            Node::And(m) => format!(
                "({})",
                m.iter()
                    .map(|&q| self.sf(q.negated_if(p.is_negated())))
                    .collect::<Vec<_>>()
                    .join(if p.is_negated() { " | " } else { " & " })
            ),
            Node::All(_, r, b) => {
                format!("{n}all[{}..{}]{}", self.sp(&r[0]), self.sp(&r[1]), self.sf(*b))
            }
        }
    }
}
pub fn fault(k: &str) -> bool {
    static F: std::sync::LazyLock<String> =
        std::sync::LazyLock::new(|| std::env::var("KFAULT").unwrap_or_default());
    *F == k
}
